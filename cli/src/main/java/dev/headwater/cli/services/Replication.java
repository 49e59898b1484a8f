package dev.headwater.cli.services;

import dev.headwater.backplane.cluster.Redis;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How a service runs as one of several replicas, and how it shuts down.
 *
 * @param redis the connection to the other replicas, or null for a service that runs alone
 * @param drainTime how long the service keeps serving after it has begun to fail the readiness probe
 * @param stopTimeout how long the requests that are still under way may take after that
 */
public record Replication(@Nullable Redis redis, Duration drainTime, Duration stopTimeout) {
    public static final Replication ALONE = new Replication(null, Duration.ZERO, Duration.ofSeconds(3));
}
