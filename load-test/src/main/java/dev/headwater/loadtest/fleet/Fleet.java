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

/** Brings a plan's viewers in at their moments, on as many event loops as there are processors, and sums them up. */
public final class Fleet implements AutoCloseable {

    private static final long LOOK_MILLIS = 500;
    /** An agent is running well before its viewer comes, since opening its ports waits for a loop that may be busy. */
    private static final long AHEAD_NANOS = TimeUnit.SECONDS.toNanos(30);

    private static final int SAMPLES_PER_LENGTH = 50;
    /** Beside its links: two ports, the player's connection, and those to the origin. */
    private static final int FILES_PER_AGENT = 7;

    private static final int FILES_OF_THE_JVM = 400;

    private final Plan plan;
    private final Queue<Cast.Viewer> cast;
    private final int viewers;
    private final Viewer.Shared shared;
    private final EventLoopGroup loops;
    private final StrainGauge gauge = new StrainGauge();
    private final List<Viewer> present = new ArrayList<>();
    private final List<Account> closedAccounts = new ArrayList<>();
    private final List<Run.Sample> samples = new ArrayList<>();
    private final CountDownLatch stopped = new CountDownLatch(1);
    private final double sampleSeconds;
    private Instant zero = Instant.EPOCH;
    private long zeroNanos;

    public Fleet(Plan plan) throws IOException {
        List<Cast.Viewer> all = plan.cast();
        double lastArrival = all.isEmpty() ? 0 : all.get(all.size() - 1).arrivalSeconds();
        this.plan = plan;
        this.cast = new ArrayDeque<>(all);
        this.viewers = all.size();
        this.sampleSeconds =
                Math.max(1, Math.max(plan.programme().durationMillis() / 1000.0, lastArrival / 3) / SAMPLES_PER_LENGTH);
        this.shared = new Viewer.Shared(
                plan,
                plan.staging().draft().build(),
                new CommonPieces(plan.programme().manifest()),
                new Briefings(),
                new Faults());
        this.loops = Transport.loops("fleet", Runtime.getRuntime().availableProcessors());
    }

    /** Refuses a plan that would run out of open files, and measure only that. */
    public static void checkRoomFor(Plan plan, int linksPerAgent) {
        int audience = plan.largestAudience();
        long each = plan.plain()
                ? 1
                : FILES_PER_AGENT
                        + Math.min(linksPerAgent, (long) audience * plan.shard().count() - 1);
        long needed = FILES_OF_THE_JVM + audience * each;
        long limit = StrainGauge.fileLimit().orElse(Long.MAX_VALUE);
        if (needed > limit) {
            throw new FormatException(audience + " viewers at once need about " + needed
                    + " open files, and the limit is " + limit + "; raise ulimit -n, or split them with --shards");
        }
    }

    /** Runs until all viewers have left, or it is stopped. The watcher hears twice a second how it goes. */
    public Snapshot run(Consumer<Snapshot> watcher) throws IOException, InterruptedException {
        Map<Viewer, Cast.Viewer> first = startAgentsDueBy(AHEAD_NANOS);
        zero = plan.startAt().orElseGet(Instant::now);
        zeroNanos = System.nanoTime() + Duration.between(Instant.now(), zero).toNanos();
        loops.forEach(loop -> gauge.watch((EventLoop) loop));
        first.forEach(this::expect);
        for (int looks = 0; !cast.isEmpty() || !present.isEmpty(); looks++) {
            if (stopped.await(LOOK_MILLIS, TimeUnit.MILLISECONDS)) {
                cast.clear();
                present.forEach(viewer -> viewer.loop.execute(viewer::stop));
                Thread.sleep(LOOK_MILLIS / 5);
            }
            startAgentsDueBy(System.nanoTime() - zeroNanos + AHEAD_NANOS).forEach(this::expect);
            if (looks % 10 == 0) {
                gauge.lookAtFiles();
            }
            watcher.accept(look());
        }
        return look();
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
        while (!cast.isEmpty() && arrivalNanos(cast.element()) <= nanos && stopped.getCount() > 0) {
            Cast.Viewer role = cast.remove();
            started.put(new Viewer(role, shared, loops.next()), role);
        }
        return started;
    }

    private void expect(Viewer viewer, Cast.Viewer role) {
        long dueNanos = zeroNanos + arrivalNanos(role);
        present.add(viewer);
        viewer.loop.schedule(
                () -> {
                    gauge.onArrival(System.nanoTime() - dueNanos);
                    viewer.arrive();
                },
                dueNanos - System.nanoTime(),
                TimeUnit.NANOSECONDS);
    }

    private Snapshot look() {
        record Look(Viewer viewer, boolean isDone, Account account) {}
        List<CompletableFuture<Look>> looks = present.stream()
                .map(viewer -> CompletableFuture.supplyAsync(
                        () -> new Look(viewer, viewer.isDone(), viewer.look()), viewer.loop))
                .toList();
        List<Account> accounts = new ArrayList<>(closedAccounts);
        present.clear();
        for (Look look : looks.stream().map(CompletableFuture::join).toList()) {
            accounts.add(look.account());
            if (look.isDone()) {
                closedAccounts.add(look.account());
            } else {
                present.add(look.viewer());
            }
        }
        return sumUp(accounts, (double) (System.nanoTime() - zeroNanos) / 1e9);
    }

    private Snapshot sumUp(List<Account> accounts, double seconds) {
        Map<String, Long> originBytes = new TreeMap<>();
        Map<Score.State, Integer> states = new EnumMap<>(Score.State.class);
        for (Account account : accounts) {
            account.originBytes().forEach((reason, bytes) -> originBytes.merge(reason, bytes, Long::sum));
            account.score().ifPresent(score -> states.merge(score.state(), 1, Integer::sum));
        }
        Run.Traffic traffic = new Run.Traffic(
                originBytes,
                accounts.stream().mapToLong(Account::peerBytes).sum(),
                accounts.stream().mapToLong(Account::queries).sum(),
                0,
                0);
        List<Outcome> outcomes =
                accounts.stream().flatMap(account -> account.outcome().stream()).toList();
        if (seconds >= (samples.isEmpty() ? 0 : samples.get(samples.size() - 1).seconds()) + sampleSeconds) {
            int watching = states.entrySet().stream()
                    .filter(state -> !state.getKey().isOver())
                    .mapToInt(Map.Entry::getValue)
                    .sum();
            samples.add(new Run.Sample(seconds, watching, traffic.allOriginBytes()));
        }
        return new Snapshot(
                zero,
                seconds,
                new Run(plan.seed(), plan.programme().manifest().bytes(), outcomes, traffic, List.copyOf(samples)),
                states,
                viewers - outcomes.size(),
                shared.faults().wrongPieces(),
                shared.faults().failures(),
                gauge.read());
    }

    private static long arrivalNanos(Cast.Viewer role) {
        return (long) (role.arrivalSeconds() * 1e9);
    }
}
