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
import org.jspecify.annotations.Nullable;

/**
 * A URI in a playlist or manifest, resolved to a title's path as a player would resolve it to a URL.
 *
 * @param base the path that it is relative to; null if that lies on another host
 */
record Reference(Place place, String uri, @Nullable String base) {
    private static final Pattern ABSOLUTE = Pattern.compile("[a-zA-Z][a-zA-Z0-9+.-]+:|//");

    /** Relative to the file that it stands in. */
    Reference(Place place, String uri) {
        this(place, uri, place.path());
    }

    /** Another URI, which is relative to this one. */
    Reference then(Place where, String next) {
        return new Reference(where, next, location().orElse(null));
    }

    boolean carriesItsContent() {
        return hasScheme("data:");
    }

    boolean isElsewhere() {
        return base == null || (ABSOLUTE.matcher(uri).lookingAt() && !hasScheme("file:"));
    }

    /** The file that is named; empty if it is on another host, or the URI carries its content itself. */
    Optional<String> path() {
        Optional<String> location = location();
        try {
            return location.map(path -> new TitleFile(path, 0).path());
        } catch (FormatException e) {
            throw place.fault(e.getMessage());
        }
    }

    /** As {@link #path()}, but empty too where that would refuse. */
    Optional<String> pathIfValid() {
        try {
            return path();
        } catch (FormatException outside) {
            return Optional.empty();
        }
    }

    /** What its writer meant, if the name was put in without the escapes that a URI needs. */
    String literalPath() {
        return TitlePath.normalize(base == null ? uri : base.substring(0, base.lastIndexOf('/') + 1) + uri);
    }

    /** A file, or a folder with a slash at its end. */
    private Optional<String> location() {
        if (base == null || isElsewhere()) {
            return Optional.empty();
        }
        if (uri.startsWith("/") || uri.contains("\\") || ABSOLUTE.matcher(uri).lookingAt()) {
            throw place.fault(uri + " is a path on one machine; use a relative one, with '/' between the names");
        }
        String relative = PercentEncoding.decode(Bytes.utf8(beforeQuery())).text();
        if (relative.isEmpty()) {
            return Optional.of(base);
        }
        Deque<String> names = new ArrayDeque<>(List.of(base.split("/", -1)));
        names.removeLast();
        boolean endsInDots = false;
        for (String name : relative.split("/", -1)) {
            if (name.equals("..") && names.pollLast() == null) {
                throw place.fault(uri + " leaves the package; publish the folder above, and name "
                        + "the playlist or manifest with --entry");
            }
            endsInDots = name.equals("..") || name.equals(".");
            if (!endsInDots) {
                names.add(name);
            }
        }
        if (endsInDots) {
            names.add("");
        }
        return Optional.of(TitlePath.normalize(String.join("/", names)));
    }

    private String beforeQuery() {
        int end = 0;
        while (end < uri.length() && uri.charAt(end) != '?' && uri.charAt(end) != '#') {
            end++;
        }
        return uri.substring(0, end);
    }

    private boolean hasScheme(String scheme) {
        return uri.regionMatches(true, 0, scheme, 0, scheme.length());
    }
}
