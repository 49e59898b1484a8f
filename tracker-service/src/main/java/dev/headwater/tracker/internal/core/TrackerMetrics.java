package dev.headwater.tracker.internal.core;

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
import org.springframework.stereotype.Component;

/** The tracker's Prometheus metrics. A new tracker metric is registered here. */
@Component
public final class TrackerMetrics {
    /** Only the largest swarms get a series of their own, so that a large catalog cannot swamp Prometheus. */
    static final int MAX_TITLE_LABELS = 50;

    /** The protocol and the action by which a request is counted. */
    public enum RequestType {
        HTTP_ANNOUNCE("http", "announce"),
        HTTP_SCRAPE("http", "scrape"),
        UDP_CONNECT("udp", "connect"),
        UDP_ANNOUNCE("udp", "announce"),
        UDP_SCRAPE("udp", "scrape"),
        WEBSOCKET_ANNOUNCE("websocket", "announce"),
        WEBSOCKET_RELAY("websocket", "relay"),
        WEBSOCKET_SCRAPE("websocket", "scrape"),
        STUN_BINDING("stun", "binding"),
        AGENT_ANNOUNCE("agent", "announce"),
        AGENT_RELAY("agent", "relay");

        private final String protocol;
        private final String action;

        RequestType(String protocol, String action) {
            this.protocol = protocol;
            this.action = action;
        }
    }

    private final Map<RequestType, Counter> answered = new EnumMap<>(RequestType.class);
    private final Map<RequestType, Counter> refused = new EnumMap<>(RequestType.class);
    private final MeterRegistry registry;
    private final MultiGauge largestSwarms;
    private volatile Map<TitleId, Integer> peersByTitle = Map.of();

    public TrackerMetrics(MeterRegistry registry) {
        this.registry = registry;
        for (RequestType type : RequestType.values()) {
            answered.put(type, requests(type, "answered").register(registry));
            refused.put(type, requests(type, "refused").register(registry));
        }
        Gauge.builder("headwater.tracker.swarms", () -> peersByTitle.size())
                .description("Swarms with at least one peer")
                .register(registry);
        Gauge.builder(
                        "headwater.tracker.peers",
                        () -> peersByTitle.values().stream()
                                .mapToLong(Integer::longValue)
                                .sum())
                .description("Peers in all swarms")
                .register(registry);
        largestSwarms = MultiGauge.builder("headwater.swarm.peers")
                .description("Peers of each of the largest swarms")
                .register(registry);
    }

    public void watchSignalling(Supplier<Number> connections, Supplier<Number> foreignPeers) {
        Gauge.builder("headwater.tracker.websockets", connections)
                .description("Open WebSocket connections")
                .register(registry);
        Gauge.builder("headwater.tracker.foreign.peers", foreignPeers)
                .description("Peers in swarms that are not titles")
                .register(registry);
    }

    public void answered(RequestType type) {
        requireNonNull(answered.get(type)).increment();
    }

    public boolean hasAnswered(RequestType type) {
        return requireNonNull(answered.get(type)).count() > 0;
    }

    public void refused(RequestType type) {
        requireNonNull(refused.get(type)).increment();
    }

    void updateSwarmSizes(Map<TitleId, Integer> latest) {
        peersByTitle = latest;
        List<MultiGauge.Row<?>> rows = new ArrayList<>();
        latest.entrySet().stream()
                .sorted(Map.Entry.<TitleId, Integer>comparingByValue().reversed())
                .limit(MAX_TITLE_LABELS)
                .map(Map.Entry::getKey)
                .forEach(title -> rows.add(
                        MultiGauge.Row.of(Tags.of("title", title.value()), () -> peersByTitle.getOrDefault(title, 0))));
        largestSwarms.register(rows);
    }

    private static Counter.Builder requests(RequestType type, String outcome) {
        return Counter.builder("headwater.tracker.requests")
                .description("Requests to the tracker")
                .tags("protocol", type.protocol, "action", type.action, "outcome", outcome);
    }
}
