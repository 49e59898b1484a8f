package dev.headwater.server.delivery;

import dev.headwater.server.ServerSettings;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.http.ViewerToken;
import java.net.URI;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.netty.http.server.HttpServerRequest;

/** Builds the tracker and web seed URLs that go into a .torrent file. */
@Component
final class TorrentUrls {
    private static final String ANNOUNCE_PATH = "/announce";

    private static final Pattern HOST = Pattern.compile("([A-Za-z0-9._-]{1,253}|\\[[0-9A-Fa-f:.]{2,45}])(:\\d{1,5})?");

    private final @Nullable URI publicUrl;
    private final String announceUrl;
    private final @Nullable URI udpTrackerUrl;

    TorrentUrls(ServerSettings settings) {
        this.publicUrl = settings.publicUrl();
        this.announceUrl = settings.announceUrl();
        this.udpTrackerUrl = settings.surroundings().udpTrackerUrl();
    }

    /**
     * Returns the HTTP tracker, and then the UDP tracker if it can be used. Unless the UDP tracker has a URL of its
     * own, it is listed only if the HTTP URL names a port, because a URL without one usually belongs to a proxy that
     * carries no UDP. It is also left out if it would send in the clear a token that HTTPS protects.
     */
    List<String> trackers(HttpServerRequest request, @Nullable ViewerToken token) {
        URI http = URI.create(announceUrl.startsWith("/") ? root(request) + announceUrl : announceUrl);
        String udp = Objects.toString(udpTrackerUrl, "udp://" + http.getHost() + ":" + http.getPort() + ANNOUNCE_PATH);
        boolean hasUdp = (udpTrackerUrl != null || http.getPort() >= 0)
                && (token == null || "http".equalsIgnoreCase(http.getScheme()));
        return Stream.of(http.toString(), udp)
                .limit(hasUdp ? 2 : 1)
                .map(url -> ViewerToken.addTo(url, token))
                .toList();
    }

    String webSeedRoot(HttpServerRequest request, @Nullable ViewerToken token) {
        return root(request) + ViewerToken.prefixOf(token) + TitlePath.PREFIX;
    }

    private String root(HttpServerRequest request) {
        String hostHeader = request.requestHeaders().get("Host");
        if (publicUrl != null) {
            return publicUrl.toString();
        }
        if (hostHeader == null || !HOST.matcher(hostHeader).matches()) {
            throw new FormatException("the request needs a Host header that names this server");
        }
        return request.scheme() + "://" + hostHeader;
    }
}
