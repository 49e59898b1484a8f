package dev.headwater.cli.catalog;

import dev.headwater.server.api.AdminToken;
import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Calls a server's API. Every failure is an {@link IOException} whose message is fit to show. */
public final class CatalogClient {
    private static final String TITLES = "/api/v1/titles";

    private final Api api;

    /** The title that has the id after a publish, and whether the publish made it. */
    public record Published(TitleView title, boolean created) {}

    public CatalogClient(URI server, @Nullable AdminToken token) {
        this.api = new Api(server, token);
    }

    /** Sends what the server lacks of the title. {@code progress} hears of each change in how many bytes it has. */
    public Published publish(TitleId id, LocalTitle title, LongConsumer progress) throws IOException {
        return publish(id, title, progress, news -> {});
    }

    /** {@code news} hears when the upload breaks off or resumes. */
    Published publish(TitleId id, LocalTitle title, LongConsumer progress, Consumer<String> news) throws IOException {
        return new Uploader(api, id, title, progress, news).run();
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
        return Briefing.decode(Bytes.adopt(api.call("GET", Briefing.PREFIX + id)));
    }

    static String toJson(Object value) {
        return Api.JSON.writeValueAsString(value);
    }
}
