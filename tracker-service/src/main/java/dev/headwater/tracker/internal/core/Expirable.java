package dev.headwater.tracker.internal.core;

/** A bean that remembers peers. {@link ExpirySweeper} calls every such bean once a second. */
public interface Expirable {
    /** Forgets the peers that have not announced within the peer timeout. */
    void expire();
}
