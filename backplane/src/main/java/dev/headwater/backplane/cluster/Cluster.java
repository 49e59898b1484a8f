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

/** One process's place among the replicas. It owns whatever it opens. */
public final class Cluster implements AutoCloseable {
    /** Replicas that would not understand each other use other keys, and so never meet. */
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

    /** Returns once the reader has had all that the journal holds, which is what was written in the time kept. */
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

    /** The replicas that have a role, which this one takes on with the first call. */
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

    /** Has the others send nothing more here, while requests that are under way can still use the journals. */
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
