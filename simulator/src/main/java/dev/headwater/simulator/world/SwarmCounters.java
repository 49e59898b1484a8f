package dev.headwater.simulator.world;

import java.util.Map;
import java.util.TreeMap;

/** Counters for the swarm as a whole, as opposed to those of one viewer. */
final class SwarmCounters {
    /** The reason under which plain HTTP is counted: the random piece that some scenarios give each new peer. */
    static final String PLAIN = "http";

    final Map<String, Long> originBytes = new TreeMap<>();
    /** For each piece, how many of the peers that are present hold it. */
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
