package dev.headwater.cli.ffmpeg;

import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * A stream of the source file, as ffprobe describes it.
 *
 * @param stream its index in the file
 * @param language "und" where it has none
 * @param title empty where it has none; text that is safe in a playlist's quoted string
 */
record SourceTrack(int stream, String codec, String language, String title, boolean isDefault, boolean isForced) {
    static final String NO_LANGUAGE = "und";

    private static final Pattern LANGUAGE_TAG = Pattern.compile("[A-Za-z]{2,3}(-[A-Za-z0-9]{1,8}){0,8}");
    private static final int LONGEST_TITLE = 100;

    static SourceTrack of(JsonNode stream) {
        String language = tag(stream, "language");
        String fourCc = stream.path("codec_tag_string").asString("");
        return new SourceTrack(
                stream.path("index").asInt(0),
                stream.path("codec_name").asString(fourCc.matches("\\w+") ? fourCc : "unknown"),
                LANGUAGE_TAG.matcher(language).matches() ? language : NO_LANGUAGE,
                // MP4 calls a track's title its name.
                quotable(tag(stream, "title").isBlank() ? tag(stream, "name") : tag(stream, "title")),
                stream.at("/disposition/default").asInt(0) == 1,
                stream.at("/disposition/forced").asInt(0) == 1);
    }

    /** The title and the language, as a player's menu should show them. Empty if it has neither. */
    String label() {
        String spoken = language.equals(NO_LANGUAGE) ? "" : locale().getDisplayName(Locale.ENGLISH);
        if (title.isEmpty()) {
            return spoken;
        }
        return title.toLowerCase(Locale.ROOT).contains(spoken.toLowerCase(Locale.ROOT))
                ? title
                : title + " (" + spoken + ")";
    }

    /** Returns how a warning refers to this stream. */
    String description() {
        return "stream " + stream + " (" + codec + (label().isEmpty() ? "" : ", " + label()) + ")";
    }

    /** Java has a name for Matroska's "fre" and for "fr", but none for MP4's "fra". */
    private Locale locale() {
        return Stream.of(Locale.getISOLanguages())
                .map(Locale::forLanguageTag)
                .filter(known -> known.getISO3Language().equalsIgnoreCase(language))
                .findFirst()
                .orElseGet(() -> Locale.forLanguageTag(language));
    }

    /** Containers differ in the case of their tags' names. */
    private static String tag(JsonNode stream, String name) {
        return stream.path("tags").properties().stream()
                .filter(tag -> tag.getKey().equalsIgnoreCase(name))
                .map(Map.Entry::getValue)
                .map(value -> value.asString(""))
                .findFirst()
                .orElse("");
    }

    /**
     * A quoted string has no escapes, and cannot hold a double quote or a line break (RFC 8216, 4.2). Beyond that,
     * ffmpeg takes a backslash for an escape, and hls.js takes "{$" for the start of a variable.
     */
    private static String quotable(String text) {
        String oneLine = text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp} ]+", " ").strip();
        int kept = Math.min(LONGEST_TITLE, oneLine.codePointCount(0, oneLine.length()));
        return oneLine.substring(0, oneLine.offsetByCodePoints(0, kept))
                .replace('"', '\'')
                .replace('\\', '/')
                .replace("{$", "{ $");
    }
}
