package dev.headwater.simulator.world;

/** How a peer that is no viewer behaves. Each liar runs a real engine, and its links bend what that says. */
enum Conduct {
    HONEST,
    /** It shows every piece, accepts requests, and never answers. */
    SILENT,
    /** It shows every piece, and rejects every request. */
    BOASTFUL,
    /** It sends wrong bytes. */
    FORGING,
    /** It shows no piece, and tells every CPA query that all are near. */
    RUMOURING
}
