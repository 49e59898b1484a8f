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
 * The sampler of viewer statistics. Every two seconds it counts the active viewers for the gauges, and it keeps the
 * last half hour of samples for the console. The gauges cover this server only. The console covers all replicas, which
 * send each other their {@link Tally}.
 */
@Component
public final class Pulse implements AutoCloseable {

    private static final long SAMPLE_INTERVAL_MILLIS = 2_000;
    private static final int MAX_SAMPLES = 900;
    private static final String TALLY_TOPIC = "tally";

    private final LiveViewings viewings;
    private final QosMetrics metrics;
    private final MeterRegistry registry;
    private final Clock clock;
    private final ReplicaGroup servers;
    private final Map<String, Tally> talliesByReplica = new ConcurrentHashMap<>();

    /**
     * The bytes that other replicas have added since this one first heard from each. Summing their increments, and not
     * their totals, keeps the charts from jumping when a replica joins or leaves.
     */
    private final AtomicLong othersOriginBytes = new AtomicLong();

    private final AtomicLong othersPeerBytes = new AtomicLong();
    private final Deque<Beat> beats = new ArrayDeque<>();
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "qos-pulse"));
    private volatile Census census = Census.of(List.of());

    /**
     * One sample of the console's history. Both byte counts run from this server's start. The origin counts its own
     * bytes, and the peers' bytes come from their reports.
     */
    public record Beat(Instant at, int viewers, long originBytes, long peerBytes) {}

    Pulse(LiveViewings viewings, QosMetrics metrics, MeterRegistry registry, Clock clock, ReplicaGroup servers) {
        this.servers = servers;
        servers.listen(TALLY_TOPIC, (server, fields) -> onTally(server, Tally.from(fields)));
        this.viewings = viewings;
        this.metrics = metrics;
        this.registry = registry;
        this.clock = clock;
        timer.scheduleWithFixedDelay(
                CriticalTasks.repeated(this::sample), 0, SAMPLE_INTERVAL_MILLIS, TimeUnit.MILLISECONDS);
    }

    public Census census() {
        return census;
    }

    /** The statistics of all live replicas, added up. */
    public Tally ofAllServers() {
        return talliesByReplica.values().stream().reduce(localTally(), Tally::plus);
    }

    /** The samples of the last half hour, oldest first. */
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

    private Tally localTally() {
        return Tally.of(census, originBytes(), totals(), metrics.links().totals());
    }

    private void onTally(String server, Tally tally) {
        Tally before = Objects.requireNonNullElse(talliesByReplica.put(server, tally), tally);
        othersOriginBytes.addAndGet(tally.originBytes() - before.originBytes());
        othersPeerBytes.addAndGet(
                tally.totals().get(Figure.PEER_BYTES) - before.totals().get(Figure.PEER_BYTES));
    }

    private void sample() {
        census = Census.of(viewings.sweep());
        metrics.updateGauges(census);
        talliesByReplica.keySet().removeIf(server -> !servers.isLive(server));
        servers.broadcast(TALLY_TOPIC, localTally().toDictionary());
        Beat sample = new Beat(
                clock.instant(),
                ofAllServers().allViewers(),
                originBytes() + othersOriginBytes.get(),
                totals().get(Figure.PEER_BYTES) + othersPeerBytes.get());
        synchronized (this) {
            beats.add(sample);
            if (beats.size() > MAX_SAMPLES) {
                beats.remove();
            }
        }
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }
}
