package dev.headwater.loadtest.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.headwater.agent.net.Sockets;
import dev.headwater.loadtest.player.Score;
import dev.headwater.simulator.result.Metric;
import dev.headwater.simulator.result.Outcome;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Serves a load test's latest snapshot to Prometheus at {@code /metrics}. These figures are measured by the players,
 * whereas the agents' reports to the origin are estimates.
 */
public final class FleetMetrics implements AutoCloseable {

    private static final String PREFIX = "headwater.loadtest.";

    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final HttpServer server;
    private volatile @Nullable Snapshot latest;

    public FleetMetrics(InetSocketAddress address) throws IOException {
        measureViewers();
        measureGenerator();
        try {
            server = HttpServer.create(address, 0);
        } catch (IOException e) {
            throw new IOException("cannot listen on port " + address.getPort() + ": " + e.getMessage(), e);
        }
        server.createContext("/metrics", this::serveMetrics);
        server.start();
    }

    public void show(Snapshot snapshot) {
        latest = snapshot;
    }

    public URI url() {
        return Sockets.urlOf(server.getAddress()).resolve("/metrics");
    }

    @Override
    public void close() {
        server.stop(0);
    }

    private void measureViewers() {
        for (Score.State state : Score.State.values()) {
            gauge(
                    "viewers",
                    "Viewers, by what they are doing",
                    now -> now.inState(state),
                    "state",
                    state.name().toLowerCase(Locale.ROOT));
        }
        counter(
                "received.bytes",
                "Media fetched",
                now -> (double) now.run().traffic().allOriginBytes(),
                "source",
                "origin");
        counter(
                "received.bytes",
                "Media fetched",
                now -> (double) now.run().traffic().peerBytes(),
                "source",
                "peers");
        counter("stalled.seconds", "Time that players have stalled", now -> Metric.STALL.of(now.run()));
        counter(
                "pieces",
                "Pieces that have fallen due",
                now -> now.run().outcomes().stream()
                        .mapToDouble(Outcome::piecesDue)
                        .sum());
        counter(
                "late.pieces",
                "Pieces that were not there when due",
                now -> now.run().outcomes().stream()
                        .mapToDouble(Outcome::piecesLate)
                        .sum());
        counter("wrong.pieces", "Pieces that reached a player with wrong bytes", now -> (double) now.wrongPieces());
        counter(
                "failed.requests",
                "Players' requests that failed",
                now -> now.failures().values().stream()
                        .mapToDouble(Long::doubleValue)
                        .sum());
        gauge(
                "startup.p95.seconds",
                "From arrival to playback, at the 95th percentile",
                now -> Metric.STARTUP_P95.of(now.run()));
    }

    private void measureGenerator() {
        gauge(
                "lag.p99.seconds",
                "How late the generator's timers have run, at the 99th percentile",
                now -> now.strain().lagP99Seconds());
        gauge(
                "bottleneck",
                "1 if the generator has not kept up",
                now -> now.strain().signs().isEmpty() ? 0 : 1);
        new JvmMemoryMetrics().bindTo(registry);
        new ProcessorMetrics().bindTo(registry);
    }

    private void serveMetrics(HttpExchange exchange) throws IOException {
        try (exchange) {
            byte[] text = registry.scrape().getBytes(UTF_8);
            exchange.getResponseHeaders().set("Content-Type", "text/plain; version=0.0.4; charset=utf-8");
            exchange.sendResponseHeaders(200, text.length);
            exchange.getResponseBody().write(text);
        }
    }

    private void gauge(String name, String description, ToDoubleFunction<Snapshot> value, String... tags) {
        Gauge.builder(PREFIX + name, this, self -> self.read(value))
                .description(description)
                .tags(tags)
                .register(registry);
    }

    private void counter(String name, String description, ToDoubleFunction<Snapshot> value, String... tags) {
        FunctionCounter.builder(PREFIX + name, this, self -> self.read(value))
                .description(description)
                .tags(tags)
                .register(registry);
    }

    private double read(ToDoubleFunction<Snapshot> value) {
        Snapshot snapshot = latest;
        return snapshot == null ? 0 : value.applyAsDouble(snapshot);
    }
}
