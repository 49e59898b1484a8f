package dev.headwater.loadtest.fleet;

import java.util.Map;
import java.util.TreeMap;

/** What has gone wrong for the players of a process. Safe for many threads. */
final class Faults {

    private static final int MOST_CAUSES = 10;

    private final Map<String, Long> failures = new TreeMap<>();
    private long wrongPieces;

    synchronized void onWrongBytes() {
        wrongPieces++;
    }

    synchronized void onFailure(String cause) {
        failures.merge(
                failures.size() < MOST_CAUSES || failures.containsKey(cause) ? cause : "other causes", 1L, Long::sum);
    }

    synchronized long wrongPieces() {
        return wrongPieces;
    }

    /** Failed requests, by their cause. */
    synchronized Map<String, Long> failures() {
        return new TreeMap<>(failures);
    }
}
