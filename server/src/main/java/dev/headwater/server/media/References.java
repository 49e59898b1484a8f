package dev.headwater.server.media;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.format.PercentEncoding;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.title.TitleFile;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Resolves a playlist's URIs to a title's paths, as a player would against the playlist's own URL. */
final class References {
    private static final Pattern ELSEWHERE = Pattern.compile("[a-zA-Z][a-zA-Z0-9+.-]+:|//");

    private References() {}

    /** The path that a URI line names; empty if it names another host, or carries its content itself. */
    static Optional<String> resolve(Playlist.Line line) {
        String uri = line.value();
        if (ELSEWHERE.matcher(uri).lookingAt() && !uri.regionMatches(true, 0, "file:", 0, 5)) {
            return Optional.empty();
        }
        if (uri.startsWith("/") || uri.contains("\\") || ELSEWHERE.matcher(uri).lookingAt()) {
            throw line.fault(uri + " is a path on one machine; use a relative one, with '/' between the names");
        }
        Deque<String> names = new ArrayDeque<>(List.of(line.path().split("/")));
        names.removeLast();
        String relative =
                PercentEncoding.decode(Bytes.utf8(uri.split("[?#]", 2)[0])).text();
        for (String name : relative.split("/", -1)) {
            if (name.equals("..") && names.pollLast() == null) {
                throw line.fault(
                        uri + " leaves the package; publish the folder above, and name the playlist with --entry");
            }
            if (!name.equals("..") && !name.equals(".")) {
                names.add(name);
            }
        }
        String path = TitlePath.normalize(String.join("/", names));
        try {
            return Optional.of(new TitleFile(path, 0).path());
        } catch (FormatException e) {
            throw line.fault(e.getMessage());
        }
    }
}
