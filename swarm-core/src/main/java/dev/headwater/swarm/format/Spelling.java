package dev.headwater.swarm.format;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;

/** Suggests the valid name that is closest to a misspelled one. */
public final class Spelling {
    private Spelling() {}

    /** An error for a name that is not among the valid ones, which says which of those is nearest. */
    public static FormatException unknown(String written, String kind, Collection<String> valid) {
        return new FormatException(
                "'" + written + "' is not " + kind + "; did you mean '" + nearest(written, valid) + "'?");
    }

    /** As {@link #unknown}, for names few enough to list. */
    public static FormatException unknownAmong(String written, String kind, Collection<String> valid) {
        return new FormatException(
                unknown(written, kind, valid).getMessage() + " The choices are " + String.join(", ", valid));
    }

    /**
     * The valid name with the smallest edit distance. A dotted name is also compared by its last part, which is often
     * all that people write.
     */
    public static String nearest(String written, Collection<String> valid) {
        String wanted = written.substring(0, Math.min(written.length(), 100)).toLowerCase(Locale.ROOT);
        return valid.stream()
                .min(Comparator.comparingInt(name -> Math.min(
                        2 * edits(wanted, name), 2 * edits(wanted, name.substring(name.lastIndexOf('.') + 1)) + 1)))
                .orElseThrow();
    }

    /** Whether the edit distance between two words is {@code edits} or less. */
    public static boolean isWithinEdits(String written, String meant, int edits) {
        return Math.abs(written.length() - meant.length()) <= edits && edits(written, meant) <= edits;
    }

    /** The edit distance: the number of insertions, deletions, replacements and swaps of two adjacent letters. */
    private static int edits(String from, String to) {
        int[][] cost = new int[from.length() + 1][to.length() + 1];
        for (int i = 0; i <= from.length(); i++) {
            for (int j = 0; j <= to.length(); j++) {
                if (i == 0 || j == 0) {
                    cost[i][j] = i + j;
                    continue;
                }
                int replaced = cost[i - 1][j - 1] + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
                cost[i][j] = Math.min(replaced, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
                if (i > 1
                        && j > 1
                        && from.charAt(i - 1) == to.charAt(j - 2)
                        && from.charAt(i - 2) == to.charAt(j - 1)) {
                    cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
                }
            }
        }
        return cost[from.length()][to.length()];
    }
}
