package dev.headwater.swarm.engine;

/** The two modes of Uedera and Fujita, IV-C. Under other policies than SMPR a peer never changes its mode. */
public enum Mode {
    /** Pieces may be missing from the swarm, so the peer floods CPA queries and asks the origin for such pieces. */
    SMALL_NETWORK,
    /** The peer does neither, and answers a query with what it sees for itself. */
    LARGE_NETWORK;

    public String label() {
        return this == SMALL_NETWORK ? "small" : "large";
    }
}
