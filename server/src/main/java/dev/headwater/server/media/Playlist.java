package dev.headwater.server.media;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** An HLS playlist (RFC 8216) as a list of tags and URIs, each with its line number. */
record Playlist(String path, List<Line> lines, boolean hasByteOrderMark) {
    private static final String FIRST_LINE = "#EXTM3U";
    private static final String BYTE_ORDER_MARK = "\uFEFF";

    /** A tag with its value, or, with an empty tag, a URI. */
    record Line(String path, int number, String tag, String value) {
        boolean isUri() {
            return tag.isEmpty();
        }

        /** One value out of an attribute list, without its quotes. A comma inside quotes separates nothing. */
        Optional<String> attribute(String name) {
            boolean quoted = false;
            int start = 0;
            for (int end = 0; end <= value.length(); end++) {
                if (end < value.length() && value.charAt(end) == '"') {
                    quoted = !quoted;
                } else if (end == value.length() || (value.charAt(end) == ',' && !quoted)) {
                    String[] pair = value.substring(start, end).split("=", 2);
                    if (pair.length == 2 && pair[0].strip().equals(name)) {
                        return Optional.of(pair[1].strip().replace("\"", ""));
                    }
                    start = end + 1;
                }
            }
            return Optional.empty();
        }

        String place() {
            return path + ", line " + number;
        }

        FormatException fault(String cause) {
            return new FormatException(place() + ": " + cause);
        }
    }

    static boolean recognises(ByteBuffer start) {
        return UTF_8.decode(start.duplicate())
                .toString()
                .replace(BYTE_ORDER_MARK, "")
                .stripLeading()
                .startsWith(FIRST_LINE);
    }

    static Playlist read(MediaFiles files, String path) throws IOException {
        long length = files.lengthOf(path).orElseThrow();
        if (length > Limits.MAX_PLAYLIST_BYTES) {
            throw new FormatException(path + ": a playlist may have 16 MiB at most");
        }
        String text = UTF_8.decode(files.read(path, 0, (int) length)).toString();
        if (text.replace("\0", "").contains(FIRST_LINE) && !text.contains(FIRST_LINE)) {
            throw new FormatException(
                    path + " is saved as UTF-16 or UTF-32, which players cannot read; save it as UTF-8");
        }
        return parse(path, text);
    }

    static Playlist parse(String path, String text) {
        boolean marked = text.startsWith(BYTE_ORDER_MARK);
        List<Line> lines = new ArrayList<>();
        int number = 0;
        for (String raw : (Iterable<String>) text.substring(marked ? 1 : 0).lines()::iterator) {
            number++;
            String line = raw.strip();
            if (line.startsWith("#EXT")) {
                String[] parts = line.split(":", 2);
                lines.add(new Line(path, number, parts[0].strip(), parts.length == 2 ? parts[1].strip() : ""));
            } else if (!line.isEmpty() && !line.startsWith("#")) {
                lines.add(new Line(path, number, "", line));
            }
            if (lines.size() == 1 && !lines.get(0).tag().equals(FIRST_LINE)) {
                break;
            }
        }
        if (lines.isEmpty() || !lines.get(0).tag().equals(FIRST_LINE)) {
            throw new FormatException(path + " is not an HLS playlist: it does not start with " + FIRST_LINE);
        }
        return new Playlist(path, lines, marked);
    }

    boolean isMaster() {
        return lines.stream()
                .anyMatch(line ->
                        line.tag().equals("#EXT-X-STREAM-INF") || line.tag().equals("#EXT-X-MEDIA"));
    }

    /** Whether no segment will be added. */
    boolean isFinished() {
        return lines.stream()
                .anyMatch(line -> line.tag().equals("#EXT-X-ENDLIST")
                        || (line.tag().equals("#EXT-X-PLAYLIST-TYPE")
                                && line.value().equals("VOD")));
    }

    /** A master's media playlists, as URI lines. I-frame playlists come last, since they only borrow others' bytes. */
    List<Line> renditions() {
        Stream<Line> variants = lines.stream().filter(Line::isUri);
        return Stream.of(variants, urisOf("#EXT-X-MEDIA"), urisOf("#EXT-X-I-FRAME-STREAM-INF"))
                .flatMap(Function.identity())
                .toList();
    }

    Stream<Line> keyUris() {
        return Stream.concat(urisOf("#EXT-X-KEY"), urisOf("#EXT-X-SESSION-KEY"));
    }

    /** The URI attributes of a tag, as URI lines. */
    Stream<Line> urisOf(String tag) {
        return lines.stream()
                .filter(line -> line.tag().equals(tag))
                .flatMap(line -> line.attribute("URI").stream().map(uri -> new Line(path, line.number(), "", uri)));
    }
}
