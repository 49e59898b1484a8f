package dev.headwater.swarm.engine;

/**
 * Whether a peer searches for pieces that are missing from the swarm: the two modes of Uedera and Fujita, IV-C. Only
 * the SMPR and adaptive policies ever change the mode.
 */
public enum Mode {
    /**
     * Pieces may be missing from the swarm, so the peer floods availability (CPA) queries, and requests from the origin
     * the pieces that nobody reports.
     */
    SMALL_NETWORK,
    /** The peer does neither, and answers a query with only what it and its neighbours hold. */
    LARGE_NETWORK;

    public String label() {
        return this == SMALL_NETWORK ? "small" : "large";
    }
}
