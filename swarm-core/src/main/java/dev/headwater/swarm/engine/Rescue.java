package dev.headwater.swarm.engine;

/** Takes from the origin what would otherwise come late. */
interface Rescue {
    void plan(long now);

    /** A reader has no neighbours to wait for, or has waited for them long enough. */
    void serveReaders(long now);

    /** Whether a piece with time to spare may be asked of a neighbour now. */
    boolean leavesRoom(long now);
}
