package dev.headwater.swarm.session.internal;

/** Where a piece came from. */
public enum PieceSource {
    PEER,
    /** The origin's answer to one of the engine's piece requests. */
    ORIGIN,
    /** Bytes that the player fetched by ordinary HTTP, usually before the session had begun. */
    PLAIN_HTTP
}
