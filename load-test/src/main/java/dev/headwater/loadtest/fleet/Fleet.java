package dev.headwater.loadtest.fleet;

import dev.headwater.agent.net.Transport;
import dev.headwater.agent.session.Briefings;
import dev.headwater.loadtest.player.Score;
import dev.headwater.simulator.result.Outcome;
import dev.headwater.simulator.result.Run;
import dev.headwater.simulator.scenario.Cast;
import dev.headwater.swarm.format.FormatException;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Runs a load test in this process. It starts each of a plan's viewers at its arrival time, and adds up their
 * statistics. Hundreds of agents share one event loop for each processor.
 */
public final class Fleet implements AutoCloseable {

    private static final long POLL_MILLIS = 500;
    /**
     * How long before its viewer arrives an agent is started. Opening its ports waits for an event loop that may be
     * busy, and must not delay the arrival.
     */
    private static final long AGENT_LEAD_NANOS = TimeUnit.SECONDS.toNanos(30);

    private static final int SAMPLES_PER_TITLE_LENGTH = 50;
    /**
     * The files that an agent needs beside its peer connections: two listening ports, the player's connection, and
     * those to the origin.
     */
    private static final int FILES_PER_AGENT = 7;

    private static final int FILES_OF_THE_JVM = 400;

    private final Plan plan;
    private final Queue<Cast.Viewer> notStarted;
    private final int viewers;
    private final Viewer.Shared shared;
    private final EventLoopGroup loops;
    private final GeneratorMonitor monitor = new GeneratorMonitor();
    private final List<Viewer> active = new ArrayList<>();
    private final List<ViewerSnapshot> finished = new ArrayList<>();
    private final List<Run.Sample> samples = new ArrayList<>();
    private final CountDownLatch stopped = new CountDownLatch(1);
    private final double sampleSeconds;
    private Instant startedAt = Instant.EPOCH;
    private long startedAtNanos;

    public Fleet(Plan plan) throws IOException {
        List<Cast.Viewer> all = plan.cast();
        double lastArrival = all.isEmpty() ? 0 : all.get(all.size() - 1).arrivalSeconds();
        this.plan = plan;
        this.notStarted = new ArrayDeque<>(all);
        this.viewers = all.size();
        this.sampleSeconds = Math.max(
                1, Math.max(plan.programme().durationMillis() / 1000.0, lastArrival / 3) / SAMPLES_PER_TITLE_LENGTH);
        this.shared = new Viewer.Shared(
                plan,
                plan.staging().draft().build(),
                new SharedPieceFile(plan.programme().manifest()),
                new Briefings(),
                new PlayerErrors());
        this.loops = Transport.loops("fleet", Runtime.getRuntime().availableProcessors());
    }

    /** Refuses a plan that would run out of open files, since its results would then say nothing about the origin. */
    public static void checkRoomFor(Plan plan, int linksPerAgent) {
        int audience = plan.largestAudience();
        long each = plan.plain()
                ? 1
                : FILES_PER_AGENT
                        + Math.min(linksPerAgent, (long) audience * plan.shard().count() - 1);
        long needed = FILES_OF_THE_JVM + audience * each;
        long limit = GeneratorMonitor.fileLimit().orElse(Long.MAX_VALUE);
        if (needed > limit) {
            throw new FormatException(audience + " viewers at once need about " + needed
                    + " open files, and the limit is " + limit + "; raise ulimit -n, or split them with --shards");
        }
    }

    /** Runs until all viewers have left, or {@link #stop} is called. The watcher gets a snapshot twice a second. */
    public Snapshot run(Consumer<Snapshot> watcher) throws IOException, InterruptedException {
        Map<Viewer, Cast.Viewer> first = startAgentsDueBy(AGENT_LEAD_NANOS);
        startedAt = plan.startAt().orElseGet(Instant::now);
        startedAtNanos =
                System.nanoTime() + Duration.between(Instant.now(), startedAt).toNanos();
        loops.forEach(loop -> monitor.watch((EventLoop) loop));
        first.forEach(this::scheduleArrival);
        for (int polls = 0; !notStarted.isEmpty() || !active.isEmpty(); polls++) {
            if (stopped.await(POLL_MILLIS, TimeUnit.MILLISECONDS)) {
                notStarted.clear();
                active.forEach(viewer -> viewer.loop.execute(viewer::stop));
                Thread.sleep(POLL_MILLIS / 5);
            }
            startAgentsDueBy(System.nanoTime() - startedAtNanos + AGENT_LEAD_NANOS)
                    .forEach(this::scheduleArrival);
            if (polls % 10 == 0) {
                monitor.checkOpenFiles();
            }
            watcher.accept(pollViewers());
        }
        return pollViewers();
    }

    /** Ends the run early. It may be called from any thread. */
    public void stop() {
        stopped.countDown();
    }

    @Override
    public void close() throws IOException {
        loops.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
        shared.pieces().close();
    }

    private Map<Viewer, Cast.Viewer> startAgentsDueBy(long nanos) throws IOException {
        Map<Viewer, Cast.Viewer> started = new LinkedHashMap<>();
        while (!notStarted.isEmpty() && arrivalNanos(notStarted.element()) <= nanos && stopped.getCount() > 0) {
            Cast.Viewer spec = notStarted.remove();
            started.put(new Viewer(spec, shared, loops.next()), spec);
        }
        return started;
    }

    private void scheduleArrival(Viewer viewer, Cast.Viewer spec) {
        long dueNanos = startedAtNanos + arrivalNanos(spec);
        active.add(viewer);
        viewer.loop.schedule(
                () -> {
                    monitor.onArrival(System.nanoTime() - dueNanos);
                    viewer.arrive();
                },
                dueNanos - System.nanoTime(),
                TimeUnit.NANOSECONDS);
    }

    private Snapshot pollViewers() {
        record Poll(Viewer viewer, boolean isDone, ViewerSnapshot stats) {}
        List<CompletableFuture<Poll>> polls = active.stream()
                .map(viewer -> CompletableFuture.supplyAsync(
                        () -> new Poll(viewer, viewer.isDone(), viewer.poll()), viewer.loop))
                .toList();
        List<ViewerSnapshot> allStats = new ArrayList<>(finished);
        active.clear();
        for (Poll poll : polls.stream().map(CompletableFuture::join).toList()) {
            allStats.add(poll.stats());
            if (poll.isDone()) {
                finished.add(poll.stats());
            } else {
                active.add(poll.viewer());
            }
        }
        return aggregate(allStats, (double) (System.nanoTime() - startedAtNanos) / 1e9);
    }

    private Snapshot aggregate(List<ViewerSnapshot> allStats, double seconds) {
        Map<String, Long> originBytes = new TreeMap<>();
        Map<Score.State, Integer> states = new EnumMap<>(Score.State.class);
        for (ViewerSnapshot stats : allStats) {
            stats.originBytes().forEach((reason, bytes) -> originBytes.merge(reason, bytes, Long::sum));
            stats.score().ifPresent(score -> states.merge(score.state(), 1, Integer::sum));
        }
        Run.Traffic traffic = new Run.Traffic(
                originBytes,
                allStats.stream().mapToLong(ViewerSnapshot::peerBytes).sum(),
                allStats.stream().mapToLong(ViewerSnapshot::queries).sum(),
                0,
                0);
        List<Outcome> outcomes =
                allStats.stream().flatMap(stats -> stats.outcome().stream()).toList();
        if (seconds >= (samples.isEmpty() ? 0 : samples.get(samples.size() - 1).seconds()) + sampleSeconds) {
            int watching = states.entrySet().stream()
                    .filter(state -> !state.getKey().isOver())
                    .mapToInt(Map.Entry::getValue)
                    .sum();
            samples.add(new Run.Sample(seconds, watching, traffic.allOriginBytes()));
        }
        return new Snapshot(
                startedAt,
                seconds,
                new Run(plan.seed(), plan.programme().manifest().bytes(), outcomes, traffic, List.copyOf(samples)),
                states,
                viewers - outcomes.size(),
                shared.errors().wrongPieces(),
                shared.errors().failures(),
                monitor.read());
    }

    private static long arrivalNanos(Cast.Viewer spec) {
        return (long) (spec.arrivalSeconds() * 1e9);
    }
}
