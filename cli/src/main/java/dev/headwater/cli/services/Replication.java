package dev.headwater.cli.services;

import dev.headwater.backplane.cluster.Redis;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How a service is one of several.
 *
 * @param redis null for one that runs by itself
 * @param drainTime how long it goes on serving once it has said that it is not ready
 * @param stopTimeout how long requests under way may take after that
 */
public record Replication(@Nullable Redis redis, Duration drainTime, Duration stopTimeout) {
    public static final Replication ALONE = new Replication(null, Duration.ZERO, Duration.ofSeconds(3));
}
