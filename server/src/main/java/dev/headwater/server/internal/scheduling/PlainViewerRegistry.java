package dev.headwater.server.internal.scheduling;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.headwater.backplane.replication.internal.ReplicaGroup;
import dev.headwater.server.ServerSettings;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.scheduler.PlainViewers;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.springframework.stereotype.Component;

/**
 * Tracks the viewers that stream over plain HTTP from any replica, and how much of the egress limit they and the swarms
 * take. It runs {@link PlainViewers} on the server's clock and threads, and is used only under an egress limit.
 */
@Component
public final class PlainViewerRegistry {
    private static final String TOPIC = "plain viewer";

    /** How often the other replicas are told of a viewer. It is far shorter than the time in which they forget one. */
    private static final Duration BROADCAST_INTERVAL = Duration.ofSeconds(5);

    private final PlainViewers viewers;
    private final ReplicaGroup servers;
    private final Cache<String, Boolean> recentlyBroadcast = Caffeine.newBuilder()
            .expireAfterWrite(BROADCAST_INTERVAL)
            .executor(Runnable::run)
            .build();

    PlainViewerRegistry(ServerSettings settings, ReplicaGroup servers, MeterRegistry registry) {
        this.viewers = new PlainViewers(settings.egressLimit());
        this.servers = servers;
        servers.listen(
                TOPIC,
                (server, message) ->
                        remember(message.text("viewer"), (double) message.number("rate", 0, Long.MAX_VALUE)));
        Gauge.builder("headwater.origin.plain.viewers", this::count)
                .description("Viewers on plain HTTP that hold a share of the egress limit")
                .register(registry);
    }

    /** Counts bytes that went to a swarm, on the assumption that each other replica sends as many. */
    public synchronized void onSentToSwarm(long bytes) {
        viewers.onSentToSwarm(nowMillis(), bytes * servers.count());
    }

    /** A viewer that is already being served always has room. */
    synchronized boolean hasRoomFor(String viewer, double bytesPerSecond) {
        long now = nowMillis();
        return viewers.isWatching(now, viewer) || viewers.hasRoom(now, bytesPerSecond);
    }

    void onServing(String viewer, double bytesPerSecond) {
        remember(viewer, bytesPerSecond);
        if (recentlyBroadcast.asMap().putIfAbsent(viewer, true) == null) {
            servers.broadcast(
                    TOPIC,
                    Dictionary.builder()
                            .put("viewer", viewer)
                            .put("rate", Math.round(bytesPerSecond))
                            .build());
        }
    }

    synchronized double bytesPerSecond() {
        return viewers.bytesPerSecond(nowMillis());
    }

    private synchronized void remember(String viewer, double bytesPerSecond) {
        viewers.onServing(nowMillis(), viewer, bytesPerSecond);
    }

    private synchronized int count() {
        return viewers.count(nowMillis());
    }

    private static long nowMillis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }
}
