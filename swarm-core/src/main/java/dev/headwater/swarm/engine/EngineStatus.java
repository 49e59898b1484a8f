package dev.headwater.swarm.engine;

/**
 * A snapshot of an engine's state and counters.
 *
 * @param estimatedPeers the estimated size of the swarm, including this peer, which is the N of SMPR
 * @param stalledMillis how long the inferred playhead has stood waiting for a piece, not counting start-up
 * @param queriesSent the chain piece availability (CPA) queries sent, both this peer's own and forwarded ones
 * @param queriesAnswered the CPA queries of other peers that this one has answered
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
