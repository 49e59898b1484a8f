package dev.headwater.swarm.engine;

/** Takes from the origin what would otherwise come late. */
interface Rescue {
    void plan(long now);

    /** Whether a piece with time to spare may be asked of a neighbour now. */
    boolean leavesRoom(long now);
}
