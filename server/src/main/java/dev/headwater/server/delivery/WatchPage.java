package dev.headwater.server.delivery;

import dev.headwater.server.ServerSettings;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.ServedFile;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.Manifest;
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

/** {@code /watch/{id}}. Its links are relative, so that it works under a proxy's path too. */
@Component
final class WatchPage {
    static final String PREFIX = "/watch/";

    /** Code and styles come from here alone. Media goes wherever the title's own playlists point. */
    private static final String POLICY = "default-src 'self'; connect-src * ws: wss: data:; media-src * blob: data:;"
            + " worker-src blob:; img-src 'self' data:; object-src 'none'; base-uri 'none'";

    private static final Pattern BLANK = Pattern.compile("\\{\\{(\\w+)}}");

    private final String template;
    private final String sharing;

    WatchPage(ServerSettings settings) throws IOException {
        this.template = new ClassPathResource("dev/headwater/server/pages/watch.html")
                .getContentAsString(StandardCharsets.UTF_8);
        this.sharing = settings.watchSharing().name().toLowerCase(Locale.ROOT);
    }

    /** {@code root} leads from the page to the server's root, and {@code files} on to where {@code /titles} is. */
    Mono<Void> answer(
            HttpServerRequest request,
            HttpServerResponse response,
            OpenTitles.OpenTitle title,
            String root,
            String files) {
        Manifest manifest = title.manifest();
        String format = switch (ServedFile.contentTypeOf(manifest.entry())) {
            case "application/vnd.apple.mpegurl" -> "hls";
            case "application/dash+xml" -> "dash";
            default -> "file";
        };
        Map<String, String> text = Map.of(
                "id",
                manifest.id().value(),
                "root",
                root,
                "source",
                files + new TitlePath(manifest.id(), manifest.entry()).encoded(),
                "format",
                format,
                "sharing",
                sharing);
        String player = format.equals("file")
                ? ""
                : "<script defer src=\"" + root + Assets.PAGE_PREFIX + (format.equals("hls") ? "hls" : "video")
                        + ".js\"></script>";
        Bytes page = Bytes.utf8(BLANK.matcher(template)
                .replaceAll(blank -> Matcher.quoteReplacement(
                        blank.group(1).equals("player")
                                ? player
                                : HtmlUtils.htmlEscape(text.getOrDefault(blank.group(1), "")))));
        response.header("Content-Security-Policy", POLICY).header("Referrer-Policy", "no-referrer");
        return Replies.bytes(
                request, response, page, Hashes.etagOf(page), "text/html; charset=utf-8", title.isPrivate());
    }
}
