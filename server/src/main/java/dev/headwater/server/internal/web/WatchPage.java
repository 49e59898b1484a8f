package dev.headwater.server.internal.web;

import dev.headwater.backplane.titles.Listing;
import dev.headwater.server.ServerSettings;
import dev.headwater.server.internal.access.TitleAuthorizer;
import dev.headwater.server.internal.http.Responses;
import dev.headwater.server.internal.http.TitleUrls;
import dev.headwater.server.internal.titles.TitleCache;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.http.ServedFile;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.http.TokenedTarget;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.core.io.ClassPathResource;
import org.springframework.stereotype.Component;
import org.springframework.web.util.HtmlUtils;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;

/** Serves {@code /watch/{id}}. The page's links are relative, so that it also works under a proxy's path prefix. */
@Component
public final class WatchPage {
    public static final String PREFIX = "/watch/";

    /** Scripts and styles may come only from this server. Media may come from wherever the title's playlists point. */
    private static final String CONTENT_SECURITY_POLICY =
            "default-src 'self'; connect-src * ws: wss: data:; media-src * blob: data:;"
                    + " worker-src blob:; img-src 'self' data:; object-src 'none'; base-uri 'none'";

    private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\{(\\w+)}}");

    private final TitleAuthorizer authorizer;
    private final TitleCache titles;
    private final String template;
    private final String sharing;

    WatchPage(TitleAuthorizer authorizer, TitleCache titles, ServerSettings settings) throws IOException {
        this.authorizer = authorizer;
        this.titles = titles;
        this.template = new ClassPathResource("dev/headwater/server/pages/watch.html")
                .getContentAsString(StandardCharsets.UTF_8);
        this.sharing = settings.watchSharing().name().toLowerCase(Locale.ROOT);
    }

    public Mono<Void> answer(HttpServerRequest request, HttpServerResponse response, TokenedTarget url) {
        RequestTarget target = RequestTarget.parse(url.target());
        if (target.path().endsWith("/")) {
            // A trailing slash would break the page's relative links.
            String location = ViewerToken.addTo("../" + TitleUrls.idIn(url, PREFIX, "/"), ViewerToken.inQuery(target));
            return Responses.empty(
                    response, 301, Map.of("Location", location, "Cache-Control", "no-store", "Content-Length", "0"));
        }
        TitleId id = TitleUrls.idIn(url, PREFIX, "");
        ViewerToken token = TitleUrls.tokenInPathOrQuery(url);
        Listing listing = authorizer.authorize(id, token);
        String serverRoot = url.token() == null ? ".." : "../../..";
        String mediaRoot = serverRoot + ViewerToken.prefixOf(listing.isPrivate() ? token : null);
        return titles.open(listing).flatMap(title -> {
            Bytes page = render(title.manifest(), serverRoot, mediaRoot);
            response.header("Content-Security-Policy", CONTENT_SECURITY_POLICY)
                    .header("Referrer-Policy", "no-referrer");
            return Responses.bytes(
                    request, response, page, Hashes.etagOf(page), "text/html; charset=utf-8", title.isPrivate());
        });
    }

    /** Both roots are relative to the page. {@code mediaRoot} includes the token of a private title. */
    private Bytes render(Manifest manifest, String serverRoot, String mediaRoot) {
        String format = switch (ServedFile.contentTypeOf(manifest.entry())) {
            case "application/vnd.apple.mpegurl" -> "hls";
            case "application/dash+xml" -> "dash";
            default -> "file";
        };
        Map<String, String> values = Map.of(
                "id",
                manifest.id().value(),
                "root",
                serverRoot,
                "source",
                mediaRoot + new TitlePath(manifest.id(), manifest.entry()).encoded(),
                "format",
                format,
                "sharing",
                sharing);
        String playerScript = format.equals("file")
                ? ""
                : "<script defer src=\"" + serverRoot + StaticAssets.PAGE_PREFIX
                        + (format.equals("hls") ? "hls" : "video") + ".js\"></script>";
        return Bytes.utf8(PLACEHOLDER
                .matcher(template)
                .replaceAll(placeholder -> Matcher.quoteReplacement(
                        placeholder.group(1).equals("player")
                                ? playerScript
                                : HtmlUtils.htmlEscape(values.getOrDefault(placeholder.group(1), "")))));
    }
}
