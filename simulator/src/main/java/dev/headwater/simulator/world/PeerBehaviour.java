package dev.headwater.simulator.world;

/** How a peer that is no viewer behaves. Each liar runs a real engine, and its links bend what that says. */
enum PeerBehaviour {
    HONEST,
    /** It shows every piece, accepts requests, and never answers. */
    UNRESPONSIVE,
    /** It shows every piece, and rejects every request. */
    REJECTING,
    /** It sends wrong bytes. */
    CORRUPTING,
    /** It shows no piece, and tells every CPA query that all are near. */
    FALSE_CPA_REPLIES
}
