package dev.headwater.swarm.engine.internal.origin;

/** Requests from the origin the pieces that would otherwise arrive late. */
public interface OriginFallback {
    /** Requests the pieces whose deadlines are near. */
    void plan(long now);

    /**
     * Requests the pieces that readers are waiting for. It is called when there is no neighbour to wait for, or a
     * reader has waited long enough.
     */
    void serveReaders(long now);

    /** Whether a download that is not urgent may start now, without making an urgent one late. */
    boolean leavesRoom(long now);
}
