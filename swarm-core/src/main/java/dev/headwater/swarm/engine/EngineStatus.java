package dev.headwater.swarm.engine;

/**
 * An engine at a glance.
 *
 * @param estimatedPeers the N of SMPR, this peer included
 * @param stalledMillis how long the reckoned playhead has stood waiting for a piece, start-up aside
 * @param queriesSent CPA query messages, its own and forwarded ones
 * @param queriesAnswered CPA queries of other peers that it has answered
 */
public record EngineStatus(
        Mode mode,
        double estimatedPeers,
        int neighbours,
        int heldPieces,
        long positionMillis,
        long stalledMillis,
        long queriesSent,
        long queriesAnswered,
        MissingRequests missing) {

    /** The missing-piece requests made, and how many were answered in each way. */
    public record MissingRequests(long requests, long pieces, long referrals, long waits) {}

    public EngineStatus(
            Mode mode,
            double estimatedPeers,
            int neighbours,
            int heldPieces,
            long positionMillis,
            long stalledMillis,
            long queriesSent,
            long queriesAnswered) {
        this(
                mode,
                estimatedPeers,
                neighbours,
                heldPieces,
                positionMillis,
                stalledMillis,
                queriesSent,
                queriesAnswered,
                new MissingRequests(0, 0, 0, 0));
    }
}
