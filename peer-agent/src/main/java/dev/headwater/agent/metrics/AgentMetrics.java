package dev.headwater.agent.metrics;

import static java.util.Objects.requireNonNull;

import dev.headwater.swarm.engine.EngineStatus;
import dev.headwater.swarm.engine.Mode;
import dev.headwater.swarm.qos.LinkCounts;
import dev.headwater.swarm.title.TitleId;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;

/**
 * One agent's Prometheus metrics. To add a metric, register it here, or in {@link #watchTitle} if it is per title. The
 * gauges read the engines directly, so a scrape must run on the agent's event loop.
 */
public final class AgentMetrics {
    private static final String PREFIX = "headwater.agent.";

    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final Counter fromOrigin = bytes("received", "Media fetched", "source", "origin");
    private final Counter fromPeers = bytes("received", "Media fetched", "source", "peers");
    private final Counter uploaded = bytes("uploaded", "Media sent to peers");
    private final Counter served = bytes("served", "Media sent to players");
    private final Counter corruptPieces = Counter.builder(PREFIX + "corrupt.pieces")
            .description("Pieces that failed their hash check")
            .register(registry);

    private final Map<String, Long> fromOriginByReason = new HashMap<>();
    private final Map<Input, Counter> dropped = new EnumMap<>(Input.class);

    /** A kind of input from the network. */
    public enum Input {
        STUN,
        QUIC,
        SIGNALLING
    }

    public AgentMetrics() {
        for (Input input : Input.values()) {
            dropped.put(
                    input,
                    Counter.builder(PREFIX + "dropped")
                            .description("Messages that were malformed, or that nobody had been invited to send")
                            .tag("protocol", input.name().toLowerCase(Locale.ROOT))
                            .register(registry));
        }
        new JvmMemoryMetrics().bindTo(registry);
        new UptimeMetrics().bindTo(registry);
    }

    public void onBytesFromOrigin(int bytes) {
        fromOrigin.increment(bytes);
    }

    public void onBytesFromOrigin(int bytes, String reason) {
        onBytesFromOrigin(bytes);
        fromOriginByReason.merge(reason, (long) bytes, Long::sum);
    }

    public Map<String, Long> bytesFromOriginByReason() {
        return Map.copyOf(fromOriginByReason);
    }

    public void onBytesFromPeer(int bytes) {
        fromPeers.increment(bytes);
    }

    public void onBytesUploaded(int bytes) {
        uploaded.increment(bytes);
    }

    public void onBytesServed(int bytes) {
        served.increment(bytes);
    }

    public void onCorruptPiece() {
        corruptPieces.increment();
    }

    public void onDropped(Input input) {
        requireNonNull(dropped.get(input)).increment();
    }

    public void onLinkTried(LinkCounts.Kind kind, boolean isMade) {
        links("tried", "Links to peers that were tried", kind).increment();
        links("made", "Links to peers that opened", kind).increment(isMade ? 1 : 0);
    }

    private Counter links(String name, String description, LinkCounts.Kind kind) {
        return Counter.builder(PREFIX + "links." + name)
                .description(description)
                .tags("nat", kind.nat().label(), "transport", kind.transport().label())
                .register(registry);
    }

    public long bytesFromOrigin() {
        return (long) fromOrigin.count();
    }

    public long bytesFromPeers() {
        return (long) fromPeers.count();
    }

    public long bytesUploaded() {
        return (long) uploaded.count();
    }

    public void watchCache(Supplier<Number> bytes) {
        Gauge.builder(PREFIX + "cache", bytes)
                .baseUnit("bytes")
                .description("Size of the disk cache")
                .register(registry);
    }

    /** Publishes the metrics of a title's engine, until the returned action is run. */
    public Runnable watchTitle(TitleId title, Supplier<EngineStatus> engine) {
        TitleMeters meters = new TitleMeters(title, engine);
        meters.gauge("neighbours", "Open links to peers", EngineStatus::neighbours);
        meters.gauge("held.pieces", "Pieces that this peer can upload", EngineStatus::heldPieces);
        meters.gauge("estimated.peers", "This peer's estimate of the swarm's size", EngineStatus::estimatedPeers);
        meters.gauge(
                "large.network",
                "1 in Large_Network mode, 0 in Small_Network",
                status -> status.mode() == Mode.LARGE_NETWORK ? 1 : 0);
        meters.counter(
                "stall.seconds",
                "Time that the estimated playhead waited for a piece",
                status -> status.stalledMillis() / 1000.0);
        meters.counter("cpa.queries.sent", "CPA queries sent or forwarded", EngineStatus::queriesSent);
        meters.counter("cpa.queries.answered", "CPA queries answered", EngineStatus::queriesAnswered);
        return () -> meters.all.forEach(registry::remove);
    }

    /** Returns all metrics in Prometheus's text format. */
    public String scrape() {
        return registry.scrape();
    }

    private Counter bytes(String name, String description, String... tags) {
        return Counter.builder(PREFIX + name)
                .baseUnit("bytes")
                .description(description)
                .tags(tags)
                .register(registry);
    }

    private final class TitleMeters {
        private final Tags tags;
        private final Supplier<EngineStatus> engine;
        private final List<Meter> all = new ArrayList<>();

        TitleMeters(TitleId title, Supplier<EngineStatus> engine) {
            this.tags = Tags.of("title", title.value());
            this.engine = engine;
        }

        void gauge(String name, String description, ToDoubleFunction<EngineStatus> value) {
            all.add(Gauge.builder(PREFIX + name, engine, status -> value.applyAsDouble(status.get()))
                    .description(description)
                    .tags(tags)
                    .register(registry));
        }

        void counter(String name, String description, ToDoubleFunction<EngineStatus> value) {
            all.add(FunctionCounter.builder(PREFIX + name, engine, status -> value.applyAsDouble(status.get()))
                    .description(description)
                    .tags(tags)
                    .register(registry));
        }
    }
}
