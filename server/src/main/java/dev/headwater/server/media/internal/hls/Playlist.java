package dev.headwater.server.media.internal.hls;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.server.media.Limits;
import dev.headwater.server.media.MediaFiles;
import dev.headwater.server.media.internal.format.FileNames;
import dev.headwater.server.media.internal.format.ParseBudget;
import dev.headwater.server.media.internal.format.SourceLine;
import dev.headwater.server.media.internal.format.UriReference;
import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * An HLS playlist (RFC 8216). It keeps the file's bytes and parses them again for each pass, since a million lines as
 * objects would take ten times the memory.
 */
final class Playlist {
    static final Set<String> EXTENSIONS = Set.of("m3u8", "m3u");
    static final String ASSET_LIST = "X-ASSET-LIST";
    private static final String FIRST_LINE = "#EXTM3U";
    private static final String BYTE_ORDER_MARK = "\uFEFF";

    private final String path;
    private final String location;
    private final ByteBuffer text;
    private final boolean hasByteOrderMark;
    private final Map<String, String> importable;
    private Map<String, String> variables = Map.of();
    private SourceLine lastPlace;
    private boolean isMaster;
    private boolean hasEndList;
    private boolean isVod;

    /**
     * A tag with its value. A URI line has an empty tag, and the URI as its value.
     *
     * @param base the location that its URIs are relative to
     */
    record Line(SourceLine place, String base, String tag, String value) {
        boolean isKey() {
            return tag.equals("#EXT-X-KEY") || tag.equals("#EXT-X-SESSION-KEY");
        }

        boolean isUri() {
            return tag.isEmpty();
        }

        /** Parses the value as an attribute list, and removes the quotes. A comma inside quotes is not a separator. */
        Map<String, String> attributes() {
            Map<String, String> attributes = new LinkedHashMap<>();
            boolean quoted = false;
            int start = 0;
            for (int end = 0; end <= value.length(); end++) {
                if (end < value.length() && value.charAt(end) == '"') {
                    quoted = !quoted;
                } else if (end == value.length() || (value.charAt(end) == ',' && !quoted)) {
                    String[] pair = value.substring(start, end).split("=", 2);
                    if (pair.length == 2) {
                        attributes.putIfAbsent(pair[0].strip(), pair[1].strip().replace("\"", ""));
                    }
                    start = end + 1;
                }
            }
            return attributes;
        }

        Optional<String> attribute(String name) {
            return Optional.ofNullable(attributes().get(name));
        }

        /** Returns the URI of a URI line, or the URI attribute of a tag. */
        Optional<UriReference> reference() {
            return (isUri() ? Optional.of(value) : attribute("URI")).map(uri -> new UriReference(place, uri, base));
        }

        /**
         * Returns every URI on the line. In HLS, nearly every attribute that holds one has a name that ends in "URI".
         */
        Stream<UriReference> references() {
            if (isUri()) {
                return reference().stream();
            }
            if (!value.contains("URI") && !value.contains(ASSET_LIST)) {
                return Stream.empty();
            }
            return attributes().entrySet().stream()
                    .filter(attribute -> attribute.getKey().endsWith("URI")
                            || attribute.getKey().equals(ASSET_LIST))
                    .map(attribute -> new UriReference(place, attribute.getValue(), base));
        }
    }

    private Playlist(String path, String location, ByteBuffer bytes, Map<String, String> importable) {
        ByteBuffer mark = UTF_8.encode(BYTE_ORDER_MARK);
        this.path = path;
        this.location = location;
        this.hasByteOrderMark = bytes.mismatch(mark) == mark.remaining();
        this.text = bytes.position(bytes.position() + (hasByteOrderMark ? mark.remaining() : 0));
        this.importable = importable;
        this.lastPlace = new SourceLine(path, 1);
    }

    static boolean recognises(String path, ByteBuffer start) {
        return hasHeader(start) || EXTENSIONS.contains(FileNames.extension(path));
    }

    static boolean hasHeader(ByteBuffer start) {
        return UTF_8.decode(start.duplicate())
                .toString()
                .replace(BYTE_ORDER_MARK, "")
                .stripLeading()
                .startsWith(FIRST_LINE);
    }

    static Playlist read(MediaFiles files, String path, ParseBudget budget) throws IOException {
        return read(files, path, path, Map.of(), budget);
    }

    /**
     * Reads a playlist that a master playlist names.
     *
     * @param location the path as the master spells it; see {@link UriReference#location()}
     * @param importable the master's variables
     */
    static Playlist read(
            MediaFiles files, String path, String location, Map<String, String> importable, ParseBudget budget)
            throws IOException {
        long length = files.lengthOf(path).orElseThrow();
        if (length > Limits.MAX_PLAYLIST_BYTES) {
            throw new FormatException(path + ": a playlist may have 16 MiB at most");
        }
        String start = UTF_8.decode(files.start(path)).toString();
        if (!start.contains(FIRST_LINE) && start.replace("\0", "").contains(FIRST_LINE)) {
            throw new FormatException(
                    path + " is saved as UTF-16 or UTF-32, which players cannot read; save it as UTF-8");
        }
        Playlist playlist = new Playlist(path, location, files.read(path, 0, (int) length), importable);
        playlist.check(budget);
        return playlist;
    }

    /** Makes the first pass, which enforces the limits and finds out what kind of playlist this is. */
    private void check(ParseBudget budget) {
        PlaylistLexer lexer = new PlaylistLexer(path, location, text, importable);
        try {
            Line line = lexer.next();
            if (line == null || !line.tag().equals(FIRST_LINE)) {
                throw new FormatException(path + " is not an HLS playlist: it does not start with " + FIRST_LINE);
            }
            for (int count = 1; line != null; line = lexer.next(), count++) {
                lastPlace = line.place();
                if (count > Limits.MAX_PLAYLIST_ITEMS) {
                    throw lastPlace.error("a playlist may have " + Limits.MAX_PLAYLIST_ITEMS + " lines at most");
                }
                budget.countPlaylistLine(lastPlace);
                isMaster |= line.tag().equals("#EXT-X-STREAM-INF") || line.tag().equals("#EXT-X-MEDIA");
                hasEndList |= line.tag().equals("#EXT-X-ENDLIST");
                isVod |= line.tag().equals("#EXT-X-PLAYLIST-TYPE")
                        && line.value().equals("VOD");
            }
            variables = lexer.variables();
        } finally {
            // A playlist that is refused counts too. It has taken time, and the caller may go on to the next one.
            budget.countPlaylistText(lastPlace, Math.max(text.remaining(), lexer.characters()));
        }
    }

    /** Returns the tags and URIs in order. Each is parsed only when the iterator reaches it. */
    Iterable<Line> lines() {
        return () -> {
            PlaylistLexer lexer = new PlaylistLexer(path, location, text, importable);
            return Stream.generate(lexer::next).takeWhile(Objects::nonNull).iterator();
        };
    }

    String path() {
        return path;
    }

    /** Returns the variables of the EXT-X-DEFINE tags. They are already substituted in {@link #lines()}. */
    Map<String, String> variables() {
        return variables;
    }

    SourceLine lastPlace() {
        return lastPlace;
    }

    boolean hasByteOrderMark() {
        return hasByteOrderMark;
    }

    boolean isMaster() {
        return isMaster;
    }

    boolean hasEndList() {
        return hasEndList;
    }

    /** Returns whether the playlist's type is VOD, which promises that no segment will be added. */
    boolean isVod() {
        return isVod;
    }
}
