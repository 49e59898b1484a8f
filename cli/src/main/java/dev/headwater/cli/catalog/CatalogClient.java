package dev.headwater.cli.catalog;

import dev.headwater.server.api.AdminToken;
import dev.headwater.server.api.KeyView;
import dev.headwater.server.api.TitleView;
import dev.headwater.server.ingest.Audit;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.PercentEncoding;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Calls a server's API. Every failure is an {@link IOException} whose message is fit to show. */
public final class CatalogClient {
    private static final String TITLES = "/api/v1/titles";
    private static final String KEYS = "/api/v1/keys";

    private final Api api;

    /** The title that has the id after a publish, and whether the publish made it. */
    public record Published(TitleView title, boolean created) {}

    public CatalogClient(URI server, @Nullable AdminToken token) {
        this.api = new Api(server, token);
    }

    /** Sends what the server lacks of the title. {@code progress} hears of each change in how many bytes it has. */
    public Published publish(TitleId id, LocalTitle title, LongConsumer progress) throws IOException {
        return publish(id, title, false, progress, news -> {});
    }

    /** {@code news} hears when the upload breaks off or resumes. */
    public Published publish(
            TitleId id, LocalTitle title, boolean isPrivate, LongConsumer progress, Consumer<String> news)
            throws IOException {
        if (isPrivate) {
            // A server that knew nothing of private titles would pass over the wish, and publish this one to all.
            keys();
        }
        return new Uploader(api, id, title, isPrivate, progress, news).run();
    }

    public String token(TitleId id, Duration life) throws IOException {
        return api.parse(
                        api.call("POST", TITLES + "/" + id + "/tokens?ttlSeconds=" + life.toSeconds()),
                        KeyView.Token.class)
                .token();
    }

    List<KeyView> keys() throws IOException {
        return List.of(api.parse(api.call("GET", KEYS), KeyView[].class));
    }

    KeyView addKey() throws IOException {
        return api.parse(api.call("POST", KEYS), KeyView.class);
    }

    void removeKey(String id) throws IOException {
        api.call("DELETE", KEYS + "/" + PercentEncoding.encode(Bytes.utf8(id)));
    }

    List<Audit.Damage> verify(TitleView title) throws IOException {
        HttpURLConnection request = api.open("POST", TITLES + "/" + title.id() + "/verification");
        request.setReadTimeout(Api.millisToRead(title.bytes()));
        return List.of(api.parse(api.answer(request), Audit.Damage[].class));
    }

    void checkToken() throws IOException {
        api.call("POST", "/api/v1/token-check");
    }

    List<TitleView> list() throws IOException {
        List<TitleView> titles = new ArrayList<>();
        for (String after = ""; after != null; ) {
            TitleView.Page page =
                    api.parse(api.call("GET", TITLES + "?limit=1000&after=" + after), TitleView.Page.class);
            titles.addAll(page.titles());
            after = page.next();
        }
        return titles;
    }

    TitleView show(TitleId id) throws IOException {
        return api.parse(api.call("GET", TITLES + "/" + id), TitleView.class);
    }

    boolean isTaken(TitleId id) throws IOException {
        try {
            show(id);
            return true;
        } catch (Api.Refused refusal) {
            if (refusal.status() != 404) {
                throw refusal;
            }
            return false;
        }
    }

    void delete(TitleId id) throws IOException {
        api.call("DELETE", TITLES + "/" + id);
    }

    public Briefing briefing(TitleId id) throws IOException {
        return briefing(id, null);
    }

    public Briefing briefing(TitleId id, @Nullable ViewerToken token) throws IOException {
        return Briefing.decode(Bytes.adopt(api.call("GET", ViewerToken.prefixOf(token) + Briefing.PREFIX + id)));
    }

    static String toJson(Object value) {
        return Api.JSON.writeValueAsString(value);
    }
}
