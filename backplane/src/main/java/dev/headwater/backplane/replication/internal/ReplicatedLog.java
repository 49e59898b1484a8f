package dev.headwater.backplane.replication.internal;

import dev.headwater.swarm.format.Bytes;
import java.util.function.Supplier;

/** The writing end of a log that every replica reads. Safe for many threads, and no call blocks. */
public interface ReplicatedLog {
    /**
     * Sends a record to all replicas, or drops it if it cannot be sent. The record is built on the calling thread, and
     * only if the log has somewhere to send it, so a service that runs alone does not pay for encoding.
     */
    void append(Supplier<Bytes> record);

    /**
     * Whether a record that is appended now can be expected back at this replica's reader in a moment. If not, the
     * caller should act on its own state without waiting. That is always so for a service that runs alone.
     */
    boolean isWorking();
}
