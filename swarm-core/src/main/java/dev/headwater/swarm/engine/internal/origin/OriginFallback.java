package dev.headwater.swarm.engine.internal.origin;

/** Takes from the origin what would otherwise come late. */
public interface OriginFallback {
    void plan(long now);

    /** A reader has no neighbours to wait for, or has waited for them long enough. */
    void serveReaders(long now);

    /** Whether a piece with time to spare may be asked of a neighbour now. */
    boolean leavesRoom(long now);
}
