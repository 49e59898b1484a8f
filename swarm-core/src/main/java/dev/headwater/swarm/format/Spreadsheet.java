package dev.headwater.swarm.format;

/** Keeps text as text in CSV. */
public final class Spreadsheet {

    private Spreadsheet() {}

    /** A spreadsheet would run a cell that starts like a formula. */
    public static String inert(String text) {
        return text.matches("(?s)\\s*[=+\\-@].*|[\\t\\r].*") ? "'" + text : text;
    }
}
