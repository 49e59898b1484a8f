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

/** The client for a server's API. Every failure is an {@link IOException} with a message for the user. */
public final class CatalogClient {
    private static final String TITLES = "/api/v1/titles";
    private static final String KEYS = "/api/v1/keys";

    private final ApiConnection api;

    /** The title that has the id after a publish, and whether the publish made it. */
    public record Published(TitleView title, boolean created) {}

    public CatalogClient(URI server, @Nullable AdminToken token) {
        this.api = new ApiConnection(server, token);
    }

    /**
     * Uploads the bytes that the server does not have yet. {@code progress} gets each change in the number of bytes
     * sent.
     */
    public Published publish(TitleId id, LocalTitle title, LongConsumer progress) throws IOException {
        return publish(id, title, false, progress, onMessage -> {});
    }

    /** Also passes a message to {@code onMessage} whenever the upload is interrupted or resumed. */
    public Published publish(
            TitleId id, LocalTitle title, boolean isPrivate, LongConsumer progress, Consumer<String> onMessage)
            throws IOException {
        if (isPrivate) {
            // This fails on a server that does not support private titles, which would ignore the flag and make the
            // title public.
            keys();
        }
        return new Uploader(api, id, title, isPrivate, progress, onMessage).run();
    }

    public String token(TitleId id, Duration ttl) throws IOException {
        return api.parse(
                        api.call("POST", TITLES + "/" + id + "/tokens?ttlSeconds=" + ttl.toSeconds()),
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
        request.setReadTimeout(ApiConnection.millisToRead(title.bytes()));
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
        } catch (ApiConnection.Refused refusal) {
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
        return ApiConnection.JSON.writeValueAsString(value);
    }
}
