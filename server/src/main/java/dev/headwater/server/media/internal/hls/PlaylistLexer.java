package dev.headwater.server.media.internal.hls;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.server.media.Limits;
import dev.headwater.server.media.internal.format.ParseLimits;
import dev.headwater.server.media.internal.format.SourceLine;
import dev.headwater.server.media.internal.hls.Playlist.Line;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Splits a playlist into tags and URIs, one at a time, and substitutes the variables of EXT-X-DEFINE. */
final class PlaylistLexer {
    private static final Pattern VARIABLE = Pattern.compile("\\{\\$([\\w-]+)}");

    private final String path;
    private final String location;
    private final ByteBuffer rest;
    private final Map<String, String> importable;
    private final Map<String, String> variables = new HashMap<>();
    private int number;
    private long characters;
    private long variableCharacters;

    PlaylistLexer(String path, String location, ByteBuffer text, Map<String, String> importable) {
        this.path = path;
        this.location = location;
        this.rest = text.duplicate();
        this.importable = importable;
    }

    /** The variables that have been defined so far. */
    Map<String, String> variables() {
        return variables;
    }

    /** The length of the lines so far, comments included, with their variables substituted. */
    long characters() {
        return characters;
    }

    /** The next tag or URI, or null at the end. */
    @Nullable
    Line next() {
        while (rest.hasRemaining()) {
            number++;
            String text = nextText().strip();
            if (text.isEmpty()) {
                continue;
            }
            SourceLine place = new SourceLine(path, number);
            text = substitute(text);
            characters += text.length();
            if (characters > Limits.MAX_PLAYLIST_BYTES) {
                throw place.error("with its variables put in, a playlist may have 16 MiB at most");
            }
            if (text.startsWith("#EXT")) {
                String[] parts = text.split(":", 2);
                Line tag = new Line(place, location, parts[0].strip(), parts.length == 2 ? parts[1].strip() : "");
                define(tag);
                return tag;
            }
            if (!text.isEmpty() && !text.startsWith("#")) {
                return new Line(place, location, "", text);
            }
        }
        return null;
    }

    /** Consumes a line and its ending, which is LF, CR or both. Its length is checked before it is decoded. */
    private String nextText() {
        int end = rest.position();
        while (end < rest.limit() && rest.get(end) != '\n' && rest.get(end) != '\r') {
            end++;
        }
        checkLength(end - rest.position());
        byte[] line = new byte[end - rest.position()];
        rest.get(line);
        if (rest.hasRemaining() && rest.get() == '\r' && rest.hasRemaining() && rest.get(rest.position()) == '\n') {
            rest.get();
        }
        return new String(line, UTF_8);
    }

    private void checkLength(int length) {
        if (length > ParseLimits.MAX_LINE_BYTES) {
            throw new SourceLine(path, number).error("a line may have 1 MiB at most, with its variables put in");
        }
    }

    /**
     * Ignores a QUERYPARAM variable, whose value comes from the player's own URL. Such a variable is used in query
     * strings, which do not change the file that is named.
     */
    private void define(Line line) {
        if (line.tag().equals("#EXT-X-DEFINE")) {
            line.attribute("NAME")
                    .ifPresent(name -> put(line, name, line.attribute("VALUE").orElse("")));
            line.attribute("IMPORT").ifPresent(name -> put(line, name, importable.getOrDefault(name, "")));
        }
    }

    private void put(Line line, String name, String value) {
        variables.put(name, value);
        variableCharacters += name.length() + value.length();
        if (variables.size() > ParseLimits.MAX_VARIABLES || variableCharacters > ParseLimits.MAX_LINE_BYTES) {
            throw line.place()
                    .error("a playlist may define " + ParseLimits.MAX_VARIABLES
                            + " variables at most, of 1 MiB in all");
        }
    }

    private String substitute(String line) {
        if (variables.isEmpty()) {
            return line;
        }
        StringBuilder result = new StringBuilder();
        Matcher use = VARIABLE.matcher(line);
        while (use.find()) {
            use.appendReplacement(result, "");
            result.append(variables.getOrDefault(use.group(1), use.group()));
            checkLength(result.length());
        }
        return use.appendTail(result).toString();
    }
}
