package dev.headwater.backplane.replication.internal;

import dev.headwater.backplane.cluster.Journal;
import dev.headwater.backplane.swarms.Swarms;
import java.time.Duration;
import java.util.function.LongSupplier;

/**
 * How a process shares state and messages with the other replicas of its service. The implementation is chosen once, at
 * start: {@link RedisBackplane} if there is a Redis, and otherwise {@link LocalBackplane}, which is a cluster of one.
 * Code that uses it therefore never asks whether there are replicas.
 */
public interface Backplane {
    /**
     * Opens a log that all replicas read in the same order. Before this returns, the reader has been given every record
     * that was written within the retention time.
     */
    ReplicatedLog openLog(String name, Duration retention, Journal.Reader reader);

    /** Joins the replicas that have a role, such as "server" or "tracker". A second call gives the same group. */
    ReplicaGroup join(String role);

    /** Returns a view of {@code local} that is kept in step with the swarms of that name on the other replicas. */
    Swarms replicate(Swarms local, String name, Duration peerTimeout, LongSupplier clockMillis);
}
