package dev.headwater.server.delivery;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.headwater.backplane.cluster.Replicas;
import dev.headwater.server.ServerSettings;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.scheduler.PlainViewers;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.springframework.stereotype.Component;

/** The {@link PlainViewers} of all servers, on this one's clock and threads. It is used only under an egress limit. */
@Component
final class PlainAdmission {
    private static final String TOPIC = "plain viewer";

    /** Well within the silence after which a viewer is forgotten. */
    private static final Duration BETWEEN_TELLINGS = Duration.ofSeconds(5);

    private final PlainViewers viewers;
    private final Optional<Replicas> servers;
    private final Cache<String, Boolean> told = Caffeine.newBuilder()
            .expireAfterWrite(BETWEEN_TELLINGS)
            .executor(Runnable::run)
            .build();

    PlainAdmission(ServerSettings settings, Optional<Replicas> servers, MeterRegistry registry) {
        this.viewers = new PlainViewers(settings.egressLimit());
        this.servers = servers;
        servers.ifPresent(replicas -> replicas.listen(
                TOPIC, (server, news) -> note(news.text("viewer"), (double) news.number("rate", 0, Long.MAX_VALUE))));
        Gauge.builder("headwater.origin.plain.viewers", this::count)
                .description("Viewers on plain HTTP that hold a share of the egress limit")
                .register(registry);
    }

    synchronized boolean hasRoomFor(String viewer, double rate) {
        long now = nowMillis();
        return viewers.isWatching(now, viewer) || viewers.hasRoom(now, rate);
    }

    void onServing(String viewer, double rate) {
        note(viewer, rate);
        servers.filter(replicas -> told.asMap().putIfAbsent(viewer, true) == null)
                .ifPresent(replicas -> replicas.broadcast(
                        TOPIC,
                        Dictionary.builder()
                                .put("viewer", viewer)
                                .put("rate", Math.round(rate))
                                .build()));
    }

    /** The other servers are taken to send as much. */
    synchronized void onSentToSwarm(long bytes) {
        viewers.onSentToSwarm(nowMillis(), bytes * servers.map(Replicas::count).orElse(1));
    }

    synchronized double bytesPerSecond() {
        return viewers.bytesPerSecond(nowMillis());
    }

    private synchronized void note(String viewer, double rate) {
        viewers.onServing(nowMillis(), viewer, rate);
    }

    private synchronized int count() {
        return viewers.count(nowMillis());
    }

    private static long nowMillis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }
}
