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

/** What the database has yet to be told. Adding never waits, and memory stays bounded however long that is away. */
@Component
public final class Backlog {

    static final int MAX_VIEWINGS = 200_000;

    private final Map<UUID, Viewing> waiting = new LinkedHashMap<>();
    private final boolean isKept;
    private final Counter dropped;

    Backlog(ServerSettings settings, MeterRegistry registry) {
        this.isKept = !settings.qos().retention().isZero();
        this.dropped = Counter.builder("headwater.viewings.dropped")
                .description("Reports that were not stored, since too many viewings were waiting for the database")
                .register(registry);
        Gauge.builder("headwater.viewings.waiting", this::size)
                .description("Viewings with news that the database has yet to get")
                .register(registry);
    }

    synchronized void add(Viewing news) {
        if (waiting.size() >= MAX_VIEWINGS && !waiting.containsKey(news.id())) {
            dropped.increment();
        } else if (isKept) {
            waiting.merge(news.id(), news, Viewing::followedBy);
        }
    }

    /** Those that have waited longest. */
    public synchronized List<Viewing> take(int most) {
        List<Viewing> batch = waiting.values().stream().limit(most).toList();
        batch.forEach(viewing -> waiting.remove(viewing.id()));
        return batch;
    }

    public synchronized int size() {
        return waiting.size();
    }
}
