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
 * A URI in a playlist or manifest, resolved to a title's path in the two steps that a request goes through. First the
 * player resolves it to a URL, where ".." also undoes the empty name between two slashes (RFC 3986, 5.2.4). Then the
 * origin takes a run of slashes as one. A backslash counts as a slash.
 */
final class Reference {
    private static final Pattern ABSOLUTE = Pattern.compile("[a-zA-Z][a-zA-Z0-9+.-]+:|//");
    private static final Pattern ROOT_OR_DRIVE = Pattern.compile("(?:[a-zA-Z]:)?[/\\\\]");
    private static final Pattern EXTRA_SLASHES = Pattern.compile("(?<![^/])/");

    private final Place place;
    private final String uri;
    private final @Nullable String base;
    private final boolean isAbsolute;
    /** Kept because a BaseURL is resolved again for each of its segments. */
    private @Nullable String resolved;

    /** {@code base} is the {@link #location()} that the URI is relative to, or null if that is on another host. */
    Reference(Place place, String uri, @Nullable String base) {
        this.place = place;
        this.uri = uri;
        this.base = base;
        this.isAbsolute = ABSOLUTE.matcher(uri).lookingAt() && !hasScheme("file:");
    }

    /** Relative to the file that it stands in. */
    Reference(Place place, String uri) {
        this(place, uri, place.path());
    }

    Place place() {
        return place;
    }

    String uri() {
        return uri;
    }

    /** How many characters have to be read to resolve it. */
    int length() {
        return uri.length() + (base == null ? 0 : base.length());
    }

    /** Another URI, which is relative to this one. */
    Reference then(Place where, String next) {
        return new Reference(where, next, location().orElse(null));
    }

    boolean carriesItsContent() {
        return hasScheme("data:");
    }

    boolean isElsewhere() {
        return base == null || isAbsolute;
    }

    /** Whether it is a web address on another host, and not, for example, the name of a key in a DRM system. */
    boolean isWebUrl() {
        return hasScheme("http:") || hasScheme("https:") || uri.startsWith("//");
    }

    /** Whether it starts from the root of the site that serves the playlist, which is outside every title. */
    boolean isRootRelative() {
        return uri.startsWith("/") && !isElsewhere();
    }

    boolean hasBackslash() {
        return !isElsewhere() && beforeQuery().indexOf('\\') >= 0;
    }

    /** The file that is named; empty if it is on another host, or the URI carries its content itself. */
    Optional<String> path() {
        Optional<String> location = location();
        try {
            return location.map(path -> new TitleFile(withoutExtraSlashes(path), 0).path());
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

    /** A file, or a folder with a slash at its end, as the player sees it: with any doubled slashes still in it. */
    Optional<String> location() {
        if (resolved == null && base != null && !isElsewhere()) {
            resolved = resolveAgainst(base);
        }
        return Optional.ofNullable(resolved);
    }

    private String resolveAgainst(String from) {
        if (ROOT_OR_DRIVE.matcher(uri).lookingAt() || hasScheme("file:")) {
            throw place.fault(uri + " is a path on one machine; use a relative one, with '/' between the names");
        }
        String relative = PercentEncoding.decode(Bytes.utf8(beforeQuery())).text();
        if (relative.isEmpty()) {
            return from;
        }
        Deque<String> names = new ArrayDeque<>(List.of(from.split("/", -1)));
        names.removeLast();
        boolean endsInDots = false;
        for (String name : relative.replace('\\', '/').split("/", -1)) {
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
        String location = TitlePath.normalize(String.join("/", names));
        if (location.length() > TitleFile.MAX_PATH_LENGTH) {
            throw place.fault("a path is longer than " + TitleFile.MAX_PATH_LENGTH + " characters");
        }
        return location;
    }

    private static String withoutExtraSlashes(String path) {
        return path.startsWith("/") || path.contains("//")
                ? EXTRA_SLASHES.matcher(path).replaceAll("")
                : path;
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
