package dev.headwater.server.media.internal.format;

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
 * A URI in a playlist or manifest. It is resolved to a path in the title in the same two steps as a real request. First
 * the player resolves it to a URL, where ".." also removes the empty name between two slashes (RFC 3986, 5.2.4). Then
 * the origin treats a run of slashes as one. A backslash counts as a slash.
 */
public final class UriReference {
    private static final Pattern ABSOLUTE = Pattern.compile("[a-zA-Z][a-zA-Z0-9+.-]+:|//");
    private static final Pattern ROOT_OR_DRIVE = Pattern.compile("(?:[a-zA-Z]:)?[/\\\\]");
    private static final Pattern EXTRA_SLASHES = Pattern.compile("(?<![^/])/");

    private final SourceLine place;
    private final String uri;
    private final @Nullable String base;
    private final boolean isAbsolute;
    /** The cached location. A DASH BaseURL is resolved again for each of its segments. */
    private @Nullable String resolved;

    /** {@code base} is the {@link #location()} that the URI is relative to, or null if that is on another host. */
    public UriReference(SourceLine place, String uri, @Nullable String base) {
        this.place = place;
        this.uri = uri;
        this.base = base;
        this.isAbsolute = ABSOLUTE.matcher(uri).lookingAt() && !hasScheme("file:");
    }

    /** Creates a reference that is relative to the file in which it is written. */
    public UriReference(SourceLine place, String uri) {
        this(place, uri, place.path());
    }

    public SourceLine place() {
        return place;
    }

    public String uri() {
        return uri;
    }

    /** Returns how many characters must be read to resolve it, which is its cost in the {@link ParseBudget}. */
    public int length() {
        return uri.length() + (base == null ? 0 : base.length());
    }

    /** Returns a reference to another URI, relative to this one. */
    public UriReference resolve(SourceLine where, String next) {
        return new UriReference(where, next, location().orElse(null));
    }

    boolean isDataUri() {
        return hasScheme("data:");
    }

    public boolean isExternal() {
        return base == null || isAbsolute;
    }

    /** Returns whether it is a web address on another host, and not, for example, the name of a key in a DRM system. */
    boolean isWebUrl() {
        return hasScheme("http:") || hasScheme("https:") || uri.startsWith("//");
    }

    /** Returns whether it starts from the root of the site that serves the playlist, which is outside every title. */
    boolean isRootRelative() {
        return uri.startsWith("/") && !isExternal();
    }

    boolean hasBackslash() {
        return !isExternal() && beforeQuery().indexOf('\\') >= 0;
    }

    /** Returns the path of the file that it names. That is empty for a file on another host, and for a data URI. */
    public Optional<String> path() {
        Optional<String> location = location();
        try {
            return location.map(path -> new TitleFile(withoutExtraSlashes(path), 0).path());
        } catch (FormatException e) {
            throw place.error(e.getMessage());
        }
    }

    /** Like {@link #path()}, but returns empty where that would throw. */
    public Optional<String> pathIfValid() {
        try {
            return path();
        } catch (FormatException outside) {
            return Optional.empty();
        }
    }

    /** Returns the path that the author meant if they wrote a file's name without percent-encoding it. */
    String literalPath() {
        return TitlePath.normalize(base == null ? uri : base.substring(0, base.lastIndexOf('/') + 1) + uri);
    }

    /** Returns the resolved path as the player sees it, with any doubled slashes. A folder ends in a slash. */
    public Optional<String> location() {
        if (resolved == null && base != null && !isExternal()) {
            resolved = resolveAgainst(base);
        }
        return Optional.ofNullable(resolved);
    }

    private String resolveAgainst(String from) {
        if (ROOT_OR_DRIVE.matcher(uri).lookingAt() || hasScheme("file:")) {
            throw place.error(uri + " is a path on one machine; use a relative one, with '/' between the names");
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
                throw place.error(uri + " leaves the package; publish the folder above, and name "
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
            throw place.error("a path is longer than " + TitleFile.MAX_PATH_LENGTH + " characters");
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
