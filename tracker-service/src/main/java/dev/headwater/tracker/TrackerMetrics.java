package dev.headwater.tracker;

import static java.util.Objects.requireNonNull;

import dev.headwater.swarm.title.TitleId;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** What the tracker tells Prometheus. */
final class TrackerMetrics {
    /** Only the largest swarms get a series of their own, so that a large catalog cannot swamp Prometheus. */
    static final int MAX_TITLE_LABELS = 50;

    enum Kind {
        HTTP_ANNOUNCE("http", "announce"),
        HTTP_SCRAPE("http", "scrape"),
        UDP_CONNECT("udp", "connect"),
        UDP_ANNOUNCE("udp", "announce"),
        UDP_SCRAPE("udp", "scrape"),
        WEBSOCKET_ANNOUNCE("websocket", "announce"),
        WEBSOCKET_RELAY("websocket", "relay"),
        WEBSOCKET_SCRAPE("websocket", "scrape");

        private final String protocol;
        private final String action;

        Kind(String protocol, String action) {
            this.protocol = protocol;
            this.action = action;
        }
    }

    private final Map<Kind, Counter> answered = new EnumMap<>(Kind.class);
    private final Map<Kind, Counter> refused = new EnumMap<>(Kind.class);
    private final MeterRegistry registry;
    private final MultiGauge largestSwarms;
    private volatile Map<TitleId, Integer> audiences = Map.of();

    TrackerMetrics(MeterRegistry registry) {
        this.registry = registry;
        for (Kind kind : Kind.values()) {
            answered.put(kind, requests(kind, "answered").register(registry));
            refused.put(kind, requests(kind, "refused").register(registry));
        }
        Gauge.builder("headwater.tracker.swarms", () -> audiences.size())
                .description("Swarms with at least one peer")
                .register(registry);
        Gauge.builder(
                        "headwater.tracker.peers",
                        () -> audiences.values().stream()
                                .mapToLong(Integer::longValue)
                                .sum())
                .description("Peers in all swarms")
                .register(registry);
        largestSwarms = MultiGauge.builder("headwater.swarm.peers")
                .description("Peers of each of the largest swarms")
                .register(registry);
    }

    void watchSignalling(Supplier<Number> connections, Supplier<Number> foreignPeers) {
        Gauge.builder("headwater.tracker.websockets", connections)
                .description("Open WebSocket connections")
                .register(registry);
        Gauge.builder("headwater.tracker.foreign.peers", foreignPeers)
                .description("Peers in swarms that are not titles")
                .register(registry);
    }

    void answered(Kind kind) {
        requireNonNull(answered.get(kind)).increment();
    }

    void refused(Kind kind) {
        requireNonNull(refused.get(kind)).increment();
    }

    void show(Map<TitleId, Integer> latest) {
        audiences = latest;
        List<MultiGauge.Row<?>> rows = new ArrayList<>();
        latest.entrySet().stream()
                .sorted(Map.Entry.<TitleId, Integer>comparingByValue().reversed())
                .limit(MAX_TITLE_LABELS)
                .map(Map.Entry::getKey)
                .forEach(title -> rows.add(
                        MultiGauge.Row.of(Tags.of("title", title.value()), () -> audiences.getOrDefault(title, 0))));
        largestSwarms.register(rows);
    }

    private static Counter.Builder requests(Kind kind, String outcome) {
        return Counter.builder("headwater.tracker.requests")
                .description("Requests to the tracker")
                .tags("protocol", kind.protocol, "action", kind.action, "outcome", outcome);
    }
}
