package dev.headwater.loadtest.fleet;

import java.util.Map;
import java.util.TreeMap;

/** Counts the corrupt pieces and failed requests of all players in a process. It is thread-safe. */
final class PlayerErrors {

    private static final int MAX_CAUSES = 10;

    private final Map<String, Long> failures = new TreeMap<>();
    private long wrongPieces;

    synchronized void onWrongBytes() {
        wrongPieces++;
    }

    synchronized void onFailure(String cause) {
        failures.merge(
                failures.size() < MAX_CAUSES || failures.containsKey(cause) ? cause : "other causes", 1L, Long::sum);
    }

    synchronized long wrongPieces() {
        return wrongPieces;
    }

    /** The number of failed requests for each cause. */
    synchronized Map<String, Long> failures() {
        return new TreeMap<>(failures);
    }
}
