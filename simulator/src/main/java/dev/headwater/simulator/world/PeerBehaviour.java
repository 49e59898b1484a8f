package dev.headwater.simulator.world;

/**
 * Whether and how a peer misbehaves, in a fault-injection run. A faulty peer runs a real engine, and its {@link Link}s
 * falsify what that engine sends.
 */
enum PeerBehaviour {
    HONEST,
    /** Advertises every piece, accepts requests, and never answers them. */
    UNRESPONSIVE,
    /** Advertises every piece, and rejects every request. */
    REJECTING,
    /** Sends pieces that fail their hash check. */
    CORRUPTING,
    /** Advertises no piece, and answers every CPA query by claiming that all pieces are available nearby. */
    FALSE_CPA_REPLIES
}
