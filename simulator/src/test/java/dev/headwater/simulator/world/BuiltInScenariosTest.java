package dev.headwater.simulator.world;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.simulator.result.Metric;
import dev.headwater.simulator.result.Outcome;
import dev.headwater.simulator.result.Run;
import dev.headwater.simulator.scenario.Draft;
import dev.headwater.simulator.scenario.Scenario;
import dev.headwater.simulator.scenario.Scenarios;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.scheduler.OriginScheduler;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs every built-in scenario under the adaptive policy. Only the audience and the title's length are scaled down, and
 * the audience still outnumbers the streams of every origin that has a limit.
 */
class BuiltInScenariosTest {
    private static final String SCALED_DOWN = "peers=40 title.length=4m";
    private static final int FIRST_SEED = 1;
    private static final int SEEDS = 3;
    /** A check looks at every piece of every peer, and so costs as much as hundreds of events. */
    private static final int EVENTS_PER_CHECK = 500;

    static List<String> builtIn() {
        return Scenarios.BUILT_IN;
    }

    @ParameterizedTest
    @MethodSource("builtIn")
    void everyViewerFinishesAndPeersCarryMostOfTheTitle(String name) {
        // The one scenario that is simulated packet by packet is small already.
        Draft draft = SimulationTest.with(Scenarios.builtIn(name), name.equals("homes") ? "peers=6" : SCALED_DOWN);
        Scenario scenario = draft.build();

        List<Run> runs = LongStream.range(FIRST_SEED, FIRST_SEED + SEEDS)
                .mapToObj(seed -> Invariants.runChecked(draft, Policy.ADAPTIVE, seed, EVENTS_PER_CHECK))
                .toList();

        for (Run run : runs) {
            String which = name + " with seed " + run.seed();
            long played =
                    run.outcomes().stream().mapToLong(Outcome::bytesPlayed).sum();
            assertThat(run.outcomes()).as(which).allMatch(Outcome::finished);
            assertThat(run.traffic().allOriginBytes() + run.traffic().peerBytes())
                    .as(which)
                    .isGreaterThanOrEqualTo(played);
            assertThat(Metric.OFFLOAD.of(run)).as(which).isGreaterThan(0.5);
            assertThat(Metric.CONTINUITY.of(run)).as(which).isGreaterThan(worstContinuity(scenario));
        }
        if (scenario.egressLimit() > 0) {
            assertThat(runs).anyMatch(run -> Metric.CONTINUITY.of(run) > 0.995);
        }
    }

    /**
     * An origin with no limit rescues every piece that is about to be late. One with a limit cannot, and relies on
     * admission. With no origin at all, the policy is known to do badly, and need only make progress.
     */
    private static double worstContinuity(Scenario scenario) {
        if (scenario.egressLimit() == OriginScheduler.UNLIMITED) {
            return 0.995;
        }
        return scenario.egressLimit() > 0 ? 0.98 : 0.1;
    }
}
