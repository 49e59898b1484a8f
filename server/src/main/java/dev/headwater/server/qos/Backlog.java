package dev.headwater.server.qos;

import dev.headwater.server.ServerSettings;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.springframework.stereotype.Component;

/**
 * The write-behind queue of viewings for the database. Updates to one viewing are merged. Adding never waits for the
 * database, and the queue is bounded however long the database is down.
 */
@Component
public final class Backlog {

    static final int MAX_VIEWINGS = 200_000;

    private final Map<UUID, Viewing> waiting = new LinkedHashMap<>();
    private final boolean isStorageEnabled;
    private final Counter dropped;

    Backlog(ServerSettings settings, MeterRegistry registry) {
        this.isStorageEnabled = !settings.qos().retention().isZero();
        this.dropped = Counter.builder("headwater.viewings.dropped")
                .description("Reports that were not stored, since too many viewings were waiting for the database")
                .register(registry);
        Gauge.builder("headwater.viewings.waiting", this::size)
                .description("Viewings with news that the database has yet to get")
                .register(registry);
    }

    synchronized void add(Viewing delta) {
        if (waiting.size() >= MAX_VIEWINGS && !waiting.containsKey(delta.id())) {
            dropped.increment();
        } else if (isStorageEnabled) {
            waiting.merge(delta.id(), delta, Viewing::followedBy);
        }
    }

    /** Removes and returns up to {@code limit} viewings, those that have waited longest first. */
    public synchronized List<Viewing> take(int limit) {
        List<Viewing> batch = waiting.values().stream().limit(limit).toList();
        batch.forEach(viewing -> waiting.remove(viewing.id()));
        return batch;
    }

    public synchronized int size() {
        return waiting.size();
    }
}
