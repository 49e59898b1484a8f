package dev.headwater.simulator.world;

import java.util.Map;
import java.util.TreeMap;

/** The counts that belong to the swarm as a whole, and to no viewer. */
final class SwarmCounters {
    /** Stands for the piece that a scenario has each peer take at random. */
    static final String PLAIN = "http";

    final Map<String, Long> originBytes = new TreeMap<>();
    final int[] holders;
    long peerBytes;
    long queries;
    long missingRequests;
    long missingHits;

    SwarmCounters(int pieces) {
        this.holders = new int[pieces];
    }

    void onOriginBytes(String reason, long bytes) {
        originBytes.merge(reason, bytes, Long::sum);
    }

    void onMissingRequest(int piece) {
        missingRequests++;
        missingHits += holders[piece] == 0 ? 1 : 0;
    }

    long allOriginBytes() {
        return originBytes.values().stream().mapToLong(Long::longValue).sum();
    }
}
