package dev.headwater.swarm.engine.internal.origin;

import dev.headwater.swarm.engine.internal.download.DownloadLimit;

/** Requests from the origin the pieces that would otherwise arrive late. */
public interface OriginFallback extends DownloadLimit {
    /** Requests the pieces whose deadlines are near. */
    void plan(long now);

    /**
     * Requests the pieces that readers are waiting for. It is called when there is no neighbour to wait for, or a
     * reader has waited long enough.
     */
    void serveReaders(long now);

    /** Requests the first pieces for a viewer that is being held back, and that the swarm cannot supply. */
    default void fillStartUpBuffer(long now) {}
}
