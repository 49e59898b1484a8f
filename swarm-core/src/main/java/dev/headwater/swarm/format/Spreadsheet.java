package dev.headwater.swarm.format;

/** Guards CSV output against formula injection. */
public final class Spreadsheet {

    private Spreadsheet() {}

    /** Puts an apostrophe before text that starts like a formula, which a spreadsheet would otherwise evaluate. */
    public static String inert(String text) {
        return text.matches("(?s)\\s*[=+\\-@].*|[\\t\\r].*") ? "'" + text : text;
    }
}
