package dev.headwater.backplane.cluster;

import io.lettuce.core.RedisException;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;

/**
 * This process's membership in a cluster of replicas that share a Redis. It opens journals and replica groups, and
 * closes them when it is closed.
 */
public final class Cluster implements AutoCloseable {
    /**
     * The version is part of every Redis key, so that replicas with incompatible formats never read each other's data.
     */
    private static final String VERSION = "v1";

    private final Redis redis;
    private final String prefix;
    private final String self = UUID.randomUUID().toString().replace("-", "").substring(0, 12);
    private final MeterRegistry registry;
    private final List<Journal> journals = new CopyOnWriteArrayList<>();
    private final Map<String, Replicas> roles = new ConcurrentHashMap<>();

    public Cluster(Redis redis, Deployment deployment, MeterRegistry registry) {
        this.redis = redis;
        this.prefix = "headwater:" + VERSION + ":" + deployment.id() + ":";
        this.registry = registry;
        Gauge.builder("headwater.redis.up", () -> redis.works() ? 1 : 0)
                .description("Whether the last write to Redis worked")
                .register(registry);
    }

    /**
     * Opens a journal that retains records for the time {@code kept}. It returns once the reader has been given all the
     * records that are already there.
     */
    public Journal journal(String name, Duration kept, Journal.Reader reader) {
        try {
            Journal journal = new Journal(redis, prefix + name, self, kept, reader);
            journals.add(journal);
            Gauge.builder("headwater.journal.lag.seconds", () -> journal.lagMillis() / 1000.0)
                    .description("How old the entry was that this replica has just read")
                    .tag("journal", name)
                    .register(registry);
            return journal;
        } catch (RedisException e) {
            throw new UncheckedIOException(redis.explain(e));
        }
    }

    /** Returns the replicas that have a role. The first call for a role makes this process one of them. */
    public Replicas replicas(String role) {
        try {
            return roles.computeIfAbsent(role, this::join);
        } catch (RedisException e) {
            throw new UncheckedIOException(redis.explain(e));
        }
    }

    private Replicas join(String role) {
        Replicas replicas = new Replicas(redis, prefix + role, self);
        Gauge.builder("headwater.replicas", replicas::count)
                .description("Replicas that this one knows of, itself included")
                .tag("role", role)
                .register(registry);
        return replicas;
    }

    /**
     * Tells the other replicas to send nothing more here. The journals stay open for the requests that are still under
     * way.
     */
    @EventListener(ContextClosedEvent.class)
    public void withdraw() {
        roles.values().forEach(Replicas::withdraw);
    }

    @Override
    public void close() {
        withdraw();
        journals.forEach(Journal::close);
        roles.values().forEach(Replicas::close);
    }
}
