package dev.headwater.cli.common;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Detects whether the standard streams are terminals, and formats text for them. */
public final class Terminal {
    private static final List<String> SIZE_UNITS = List.of("kB", "MB", "GB", "TB");

    private Terminal() {}

    /** Returns whether standard output is a terminal. Java cannot tell, so the launcher script sets a property. */
    public static boolean isOnStandardOutput() {
        return Boolean.getBoolean("headwater.terminal.out");
    }

    public static boolean isOnStandardError() {
        return Boolean.getBoolean("headwater.terminal.err");
    }

    /**
     * Returns the text as one line without control characters. File names and servers' answers can contain anything.
     */
    public static String plain(String text) {
        return text.replaceAll("\\s*\\R\\s*", " ").replaceAll("\\p{Cc}", "?");
    }

    public static String size(long bytes) {
        if (bytes < 1000) {
            return bytes + " B";
        }
        double amount = bytes / 1000.0;
        int unit = 0;
        while (amount >= 999.95 && unit < SIZE_UNITS.size() - 1) {
            amount /= 1000;
            unit++;
        }
        return String.format(Locale.ROOT, "%.1f %s", amount, SIZE_UNITS.get(unit));
    }

    public static String clock(double seconds) {
        long whole = Math.round(seconds);
        return whole < 3600
                ? String.format(Locale.ROOT, "%d:%02d", whole / 60, whole % 60)
                : String.format(Locale.ROOT, "%d:%02d:%02d", whole / 3600, whole / 60 % 60, whole % 60);
    }

    /** Lines up rows in columns. {@code alignment} has an 'l' or an 'r' for each column. */
    public static List<String> table(String alignment, List<List<String>> rows) {
        int[] widths = new int[alignment.length()];
        rows.forEach(row -> Arrays.setAll(
                widths, column -> Math.max(widths[column], row.get(column).length())));
        return rows.stream()
                .map(row -> IntStream.range(0, widths.length)
                        .mapToObj(column -> {
                            String cell = plain(row.get(column));
                            String padding = " ".repeat(widths[column] - cell.length());
                            return alignment.charAt(column) == 'r' ? padding + cell : cell + padding;
                        })
                        .collect(Collectors.joining("  "))
                        .stripTrailing())
                .toList();
    }
}
