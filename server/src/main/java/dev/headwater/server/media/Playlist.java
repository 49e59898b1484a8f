package dev.headwater.server.media;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * An HLS playlist (RFC 8216) as a list of tags and URIs, each with its line number.
 *
 * @param variables what its EXT-X-DEFINE tags give, which is already put into the lines
 */
record Playlist(String path, List<Line> lines, Map<String, String> variables, boolean hasByteOrderMark) {
    static final String ASSET_LIST = "X-ASSET-LIST";
    private static final String FIRST_LINE = "#EXTM3U";
    private static final String BYTE_ORDER_MARK = "\uFEFF";
    private static final Pattern VARIABLE = Pattern.compile("\\{\\$([\\w-]+)}");

    /** A tag with its value, or, with an empty tag, a URI. */
    record Line(Place place, String tag, String value) {
        boolean isUri() {
            return tag.isEmpty();
        }

        /** The value read as an attribute list, without its quotes. A comma inside quotes separates nothing. */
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

        /** A URI line's URI, or a tag's URI attribute. */
        Optional<Reference> reference() {
            return (isUri() ? Optional.of(value) : attribute("URI")).map(uri -> new Reference(place, uri));
        }

        /** All that the line may name. HLS ends the name of nearly every such attribute in "URI". */
        Stream<Reference> references() {
            if (isUri() || !(value.contains("URI") || value.contains(ASSET_LIST))) {
                return reference().stream();
            }
            return attributes().entrySet().stream()
                    .filter(attribute -> attribute.getKey().endsWith("URI")
                            || attribute.getKey().equals(ASSET_LIST))
                    .map(attribute -> new Reference(place, attribute.getValue()));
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
        return read(files, path, Map.of());
    }

    /** {@code importable} holds the variables of the master playlist that names this one. */
    static Playlist read(MediaFiles files, String path, Map<String, String> importable) throws IOException {
        long length = files.lengthOf(path).orElseThrow();
        if (length > Limits.MAX_PLAYLIST_BYTES) {
            throw new FormatException(path + ": a playlist may have 16 MiB at most");
        }
        String text = UTF_8.decode(files.read(path, 0, (int) length)).toString();
        if (!text.contains(FIRST_LINE) && text.replace("\0", "").contains(FIRST_LINE)) {
            throw new FormatException(
                    path + " is saved as UTF-16 or UTF-32, which players cannot read; save it as UTF-8");
        }
        return parse(path, text, importable);
    }

    private static Playlist parse(String path, String text, Map<String, String> importable) {
        boolean marked = text.startsWith(BYTE_ORDER_MARK);
        List<Line> lines = new ArrayList<>();
        Map<String, String> variables = new HashMap<>();
        int number = 0;
        long characters = 0;
        for (String raw : (Iterable<String>) text.substring(marked ? 1 : 0).lines()::iterator) {
            Place place = new Place(path, ++number);
            String line = substitute(place, raw.strip(), variables);
            if (line.startsWith("#EXT")) {
                String[] parts = line.split(":", 2);
                Line tag = new Line(place, parts[0].strip(), parts.length == 2 ? parts[1].strip() : "");
                lines.add(tag);
                define(tag, importable, variables);
            } else if (!line.isEmpty() && !line.startsWith("#")) {
                lines.add(new Line(place, "", line));
            }
            characters += line.length();
            if (lines.size() > Limits.MAX_PLAYLIST_ITEMS || characters > Limits.MAX_PLAYLIST_BYTES) {
                throw place.fault("a playlist may have " + Limits.MAX_PLAYLIST_ITEMS + " lines and 16 MiB at most");
            }
            if (lines.size() == 1 && !lines.get(0).tag().equals(FIRST_LINE)) {
                break;
            }
        }
        if (lines.isEmpty() || !lines.get(0).tag().equals(FIRST_LINE)) {
            throw new FormatException(path + " is not an HLS playlist: it does not start with " + FIRST_LINE);
        }
        return new Playlist(path, lines, variables, marked);
    }

    /** A variable that comes from the player's own URL has no value here. It stands in queries, which name no file. */
    private static void define(Line line, Map<String, String> importable, Map<String, String> variables) {
        if (line.tag().equals("#EXT-X-DEFINE")) {
            line.attribute("NAME")
                    .ifPresent(
                            name -> variables.put(name, line.attribute("VALUE").orElse("")));
            line.attribute("IMPORT").ifPresent(name -> variables.put(name, importable.getOrDefault(name, "")));
        }
    }

    private static String substitute(Place place, String line, Map<String, String> variables) {
        if (variables.isEmpty()) {
            return line;
        }
        StringBuilder result = new StringBuilder();
        Matcher use = VARIABLE.matcher(line);
        while (use.find()) {
            use.appendReplacement(result, Matcher.quoteReplacement(variables.getOrDefault(use.group(1), use.group())));
            if (result.length() > Limits.MAX_PLAYLIST_BYTES) {
                throw place.fault("with its variables put in, the line has more than 16 MiB");
            }
        }
        return use.appendTail(result).toString();
    }

    boolean isMaster() {
        return tagged("#EXT-X-STREAM-INF", "#EXT-X-MEDIA").findAny().isPresent();
    }

    /** Whether no segment will be added. */
    boolean isFinished() {
        return tagged("#EXT-X-ENDLIST").findAny().isPresent()
                || tagged("#EXT-X-PLAYLIST-TYPE").anyMatch(line -> line.value().equals("VOD"));
    }

    Stream<Reference> keys() {
        return tagged("#EXT-X-KEY", "#EXT-X-SESSION-KEY").flatMap(line -> line.reference().stream());
    }

    /** All that any line names, whether or not its tag is known. */
    Stream<Reference> references() {
        return lines.stream().flatMap(Line::references);
    }

    Stream<Line> tagged(String... tags) {
        List<String> wanted = List.of(tags);
        return lines.stream().filter(line -> wanted.contains(line.tag()));
    }
}
