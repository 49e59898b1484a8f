package dev.headwater.server.qos;

import dev.headwater.swarm.qos.Figure;
import dev.headwater.swarm.qos.Figures;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.springframework.stereotype.Component;

/** Counts the viewers every few seconds, for the gauges, and remembers the last half hour for the console. */
@Component
public final class Pulse implements AutoCloseable {

    private static final long BEAT_MILLIS = 2_000;
    private static final int BEATS_KEPT = 900;

    private final LiveViewings viewings;
    private final QosMetrics metrics;
    private final MeterRegistry registry;
    private final Clock clock;
    private final Deque<Beat> beats = new ArrayDeque<>();
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "qos-pulse"));
    private volatile Census census = Census.of(List.of());

    /** One moment. The bytes count from the server's start: the origin's by itself, the peers' by their reports. */
    public record Beat(Instant at, int viewers, long originBytes, long peerBytes) {}

    Pulse(LiveViewings viewings, QosMetrics metrics, MeterRegistry registry, Clock clock) {
        this.viewings = viewings;
        this.metrics = metrics;
        this.registry = registry;
        this.clock = clock;
        timer.scheduleWithFixedDelay(this::beat, 0, BEAT_MILLIS, TimeUnit.MILLISECONDS);
    }

    public Census census() {
        return census;
    }

    /** The oldest first. */
    public synchronized List<Beat> beats() {
        return List.copyOf(beats);
    }

    /** What all viewers have reported since the server started. */
    public Figures totals() {
        return metrics.totals();
    }

    /** The media that the server has sent, by its own count. */
    public long originBytes() {
        return (long) registry.find("headwater.origin.sent").counters().stream()
                .mapToDouble(Counter::count)
                .sum();
    }

    private void beat() {
        census = Census.of(viewings.sweep());
        metrics.show(census);
        Beat beat = new Beat(clock.instant(), census.viewers(), originBytes(), totals().get(Figure.PEER_BYTES));
        synchronized (this) {
            beats.add(beat);
            if (beats.size() > BEATS_KEPT) {
                beats.remove();
            }
        }
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }
}
