package dev.headwater.swarm.http;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.PercentEncoding;
import dev.headwater.swarm.title.TitleId;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A file's address, {@code /titles/{id}/{path}}. An empty path stands for the title itself. */
public record TitlePath(TitleId id, String path) {
    public static final String PREFIX = "/titles/";

    /** Reads a request's target; empty if it names no title. */
    public static Optional<TitlePath> parse(String target) {
        String requested = RequestTarget.parse(target).path();
        if (!requested.startsWith(PREFIX)) {
            return Optional.empty();
        }
        String decoded =
                withSingleSlashes(normalize(PercentEncoding.decodeRequested(requested.substring(PREFIX.length()))
                        .text()));
        int slash = decoded.indexOf('/');
        String id = slash < 0 ? decoded : decoded.substring(0, slash);
        String path = slash < 0 ? "" : decoded.substring(slash + 1);
        return TitleId.isValid(id) ? Optional.of(new TitlePath(new TitleId(id), path)) : Optional.empty();
    }

    /**
     * Normalizes Unicode to NFC, so that a name matches whether its accents are composed, as in playlists, or
     * decomposed, as from macOS.
     */
    public static String normalize(String path) {
        return Normalizer.normalize(path, Normalizer.Form.NFC);
    }

    /**
     * Some packagers write {@code v//s0.ts} or {@code v\s0.ts} in playlists, and players request exactly that. No file
     * can have such a name, so it is read as {@code v/s0.ts}.
     */
    private static String withSingleSlashes(String path) {
        String single = path.replace('\\', '/');
        while (single.contains("//")) {
            single = single.replace("//", "/");
        }
        return single;
    }

    /** The address, escaped for a URL. */
    public String encoded() {
        return PREFIX + id + "/"
                + Arrays.stream(path.split("/", -1))
                        .map(name -> PercentEncoding.encode(Bytes.utf8(name)))
                        .collect(Collectors.joining("/"));
    }

    /** The headers of a redirect to this file, with a location that starts at the host's root. */
    public Map<String, String> redirectHeaders(@Nullable ViewerToken token) {
        return redirectTo(ViewerToken.prefixOf(token) + encoded());
    }

    /**
     * The headers of a redirect to this file from the requested target. The location is relative and climbs to the
     * server's root with {@code ../}, so it also works behind a proxy that adds a path prefix.
     */
    public Map<String, String> redirectHeaders(@Nullable ViewerToken token, RequestTarget from) {
        int depth = (int) from.path().chars().filter(c -> c == '/').count() - 1;
        return redirectTo("../".repeat(depth) + (ViewerToken.prefixOf(token) + encoded()).substring(1));
    }

    private static Map<String, String> redirectTo(String location) {
        Map<String, String> headers = new LinkedHashMap<>(Cors.RESPONSE);
        headers.put("Location", location);
        headers.put("Cache-Control", "no-store");
        headers.put("Content-Length", "0");
        return headers;
    }

    /** The error message for when the title exists and the file does not. */
    public String absence() {
        return "the title '" + id + "' has no file '" + path + "'";
    }
}
