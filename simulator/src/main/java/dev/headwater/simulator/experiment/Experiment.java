package dev.headwater.simulator.experiment;

import dev.headwater.simulator.result.Run;
import dev.headwater.simulator.scenario.Draft;
import dev.headwater.simulator.scenario.Scenario;
import dev.headwater.simulator.world.Simulation;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.policy.Policy;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.DoubleConsumer;

/**
 * A set of runs: every policy, at every value of the sweep, with each of some consecutive seeds. The constructor checks
 * every combination, so that a mistake is reported before anything runs.
 */
public record Experiment(Draft draft, List<Policy> policies, Optional<Sweep> sweep, long firstSeed, int seeds) {
    static final int MAX_RUNS = 2_000;

    public Experiment {
        policies = policies.stream().distinct().toList();
        long runs = (long) policies.size() * valuesOf(sweep).size() * seeds;
        if (runs < 1 || runs > MAX_RUNS) {
            throw new FormatException(
                    "policies times values times seeds must be from 1 to " + MAX_RUNS + ", not " + runs);
        }
        for (String value : valuesOf(sweep)) {
            boolean hasOrigin = scenarioAt(draft, sweep, value).egressLimit() > 0;
            for (Policy policy : policies) {
                if (!hasOrigin && !policy.usesPeers()) {
                    throw new FormatException(draft.name() + " has no origin, so " + policy.label()
                            + " cannot play; set origin.egress-limit");
                }
            }
        }
    }

    public int runs() {
        return policies.size() * valuesOf(sweep).size() * seeds;
    }

    /**
     * Does all the runs. The results do not depend on the number of threads. {@code onProgress} is called from any of
     * them with the share of the work that is done.
     */
    public Results run(int threads, DoubleConsumer onProgress) throws InterruptedException {
        ExecutorService pool = Executors.newFixedThreadPool(threads, task -> {
            Thread thread = new Thread(task, "simulation");
            thread.setDaemon(true);
            return thread;
        });
        try {
            Progress progress = new Progress(runs(), onProgress);
            Queue<Future<Run>> started = new ArrayDeque<>();
            for (String value : valuesOf(sweep)) {
                Scenario scenario = scenarioAt(draft, sweep, value);
                for (Policy policy : policies) {
                    for (int nth = 0; nth < seeds; nth++) {
                        long seed = firstSeed + nth;
                        DoubleConsumer own = progress.of(started.size());
                        started.add(pool.submit(() -> new Simulation(scenario, policy, seed).run(own)));
                    }
                }
            }
            return new Results(this, collect(started));
        } finally {
            pool.shutdownNow();
        }
    }

    private List<Point> collect(Queue<Future<Run>> started) throws InterruptedException {
        List<Point> points = new ArrayList<>();
        for (String value : valuesOf(sweep)) {
            for (Policy policy : policies) {
                List<Run> runs = new ArrayList<>();
                while (runs.size() < seeds) {
                    runs.add(awaitRun(started.remove(), policy.label() + " with seed " + (firstSeed + runs.size())));
                }
                points.add(new Point(policy, value, runs));
            }
        }
        return points;
    }

    private Run awaitRun(Future<Run> run, String which) throws InterruptedException {
        try {
            return run.get();
        } catch (ExecutionException e) {
            if (e.getCause() instanceof OutOfMemoryError) {
                throw new FormatException(
                        draft.name() + " needs more memory; lower --jobs, or raise it as in JAVA_OPTS=-Xmx8g", e);
            }
            throw new IllegalStateException(draft.name() + " failed under " + which, e);
        }
    }

    private static List<String> valuesOf(Optional<Sweep> sweep) {
        return sweep.map(Sweep::values).orElse(List.of(""));
    }

    private static Scenario scenarioAt(Draft draft, Optional<Sweep> sweep, String value) {
        return sweep.map(swept -> draft.with(swept.key(), value)).orElse(draft).build();
    }

    /** Combines the progress of all the runs into one share. */
    private static final class Progress {
        private final double[] shares;
        private final DoubleConsumer listener;

        Progress(int runs, DoubleConsumer listener) {
            this.shares = new double[runs];
            this.listener = listener;
        }

        DoubleConsumer of(int run) {
            return share -> report(run, share);
        }

        private synchronized void report(int run, double share) {
            shares[run] = share;
            listener.accept(Arrays.stream(shares).sum() / shares.length);
        }
    }
}
