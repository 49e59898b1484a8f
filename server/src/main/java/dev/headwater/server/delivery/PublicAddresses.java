package dev.headwater.server.delivery;

import dev.headwater.server.ServerSettings;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.TitlePath;
import java.net.URI;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** The URLs that go into a .torrent file. */
@Component
final class PublicAddresses {
    static final String ANNOUNCE_PATH = "/announce";

    private static final Pattern HOST = Pattern.compile("([A-Za-z0-9._-]{1,253}|\\[[0-9A-Fa-f:.]{2,45}])(:\\d{1,5})?");

    private final @Nullable URI publicUrl;
    private final @Nullable URI trackerUrl;

    PublicAddresses(ServerSettings settings) {
        this.publicUrl = settings.publicUrl();
        this.trackerUrl = settings.trackerUrl();
    }

    /**
     * HTTP first. UDP is offered only beside an explicit port: a URL without one is a proxy's, which carries no UDP.
     */
    List<String> trackers(@Nullable String hostHeader) {
        URI http = trackerUrl != null ? trackerUrl : URI.create(root(hostHeader) + ANNOUNCE_PATH);
        return http.getPort() < 0
                ? List.of(http.toString())
                : List.of(http.toString(), "udp://" + http.getHost() + ":" + http.getPort() + ANNOUNCE_PATH);
    }

    String webSeedRoot(@Nullable String hostHeader) {
        return root(hostHeader) + TitlePath.PREFIX;
    }

    private String root(@Nullable String hostHeader) {
        if (publicUrl != null) {
            return publicUrl.toString();
        }
        if (hostHeader == null || !HOST.matcher(hostHeader).matches()) {
            throw new FormatException("the request needs a Host header that names this server");
        }
        return "http://" + hostHeader;
    }
}
