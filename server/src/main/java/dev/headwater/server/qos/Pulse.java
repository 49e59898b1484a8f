package dev.headwater.server.qos;

import dev.headwater.backplane.replication.internal.ReplicaGroup;
import dev.headwater.netty.internal.CriticalTasks;
import dev.headwater.swarm.qos.Figure;
import dev.headwater.swarm.qos.Figures;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.stereotype.Component;

/**
 * Counts the viewers every few seconds, for the gauges, and remembers the last half hour for the console. The gauges
 * speak of this server, and the console of all.
 */
@Component
public final class Pulse implements AutoCloseable {

    private static final long BEAT_MILLIS = 2_000;
    private static final int BEATS_KEPT = 900;
    private static final String TALLY = "tally";

    private final LiveViewings viewings;
    private final QosMetrics metrics;
    private final MeterRegistry registry;
    private final Clock clock;
    private final ReplicaGroup servers;
    private final Map<String, Tally> others = new ConcurrentHashMap<>();

    /** What the others have added since this one first heard of each, so that none that comes or goes makes a step. */
    private final AtomicLong othersOriginBytes = new AtomicLong();

    private final AtomicLong othersPeerBytes = new AtomicLong();
    private final Deque<Beat> beats = new ArrayDeque<>();
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "qos-pulse"));
    private volatile Census census = Census.of(List.of());

    /** One moment. The bytes count from the server's start: the origin's by itself, the peers' by their reports. */
    public record Beat(Instant at, int viewers, long originBytes, long peerBytes) {}

    Pulse(LiveViewings viewings, QosMetrics metrics, MeterRegistry registry, Clock clock, ReplicaGroup servers) {
        this.servers = servers;
        servers.listen(TALLY, (server, fields) -> onTally(server, Tally.from(fields)));
        this.viewings = viewings;
        this.metrics = metrics;
        this.registry = registry;
        this.clock = clock;
        timer.scheduleWithFixedDelay(CriticalTasks.repeated(this::beat), 0, BEAT_MILLIS, TimeUnit.MILLISECONDS);
    }

    public Census census() {
        return census;
    }

    /** Of all the servers that run now. */
    public Tally ofAllServers() {
        return others.values().stream().reduce(own(), Tally::plus);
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

    private Tally own() {
        return Tally.of(census, originBytes(), totals());
    }

    private void onTally(String server, Tally tally) {
        Tally before = Objects.requireNonNullElse(others.put(server, tally), tally);
        othersOriginBytes.addAndGet(tally.originBytes() - before.originBytes());
        othersPeerBytes.addAndGet(
                tally.totals().get(Figure.PEER_BYTES) - before.totals().get(Figure.PEER_BYTES));
    }

    private void beat() {
        census = Census.of(viewings.sweep());
        metrics.show(census);
        others.keySet().removeIf(server -> !servers.isLive(server));
        servers.broadcast(TALLY, own().toDictionary());
        Beat beat = new Beat(
                clock.instant(),
                ofAllServers().allViewers(),
                originBytes() + othersOriginBytes.get(),
                totals().get(Figure.PEER_BYTES) + othersPeerBytes.get());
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
