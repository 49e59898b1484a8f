package dev.headwater.swarm.engine.internal.origin;

import dev.headwater.swarm.origin.OriginAnswer;

/** Decides which pieces to request from the origin well before they are due, so that they can spread in the swarm. */
public interface Prefetcher {
    void plan(long now);

    /** The origin has answered a request of this peer, which need not be one of the prefetcher's. */
    default void onAnswer(long now, OriginAnswer answer) {}
}
