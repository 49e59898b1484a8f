package dev.headwater.simulator.world;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.headwater.simulator.experiment.Sweep;
import dev.headwater.simulator.result.Metric;
import dev.headwater.simulator.result.Outcome;
import dev.headwater.simulator.result.Run;
import dev.headwater.simulator.scenario.Draft;
import dev.headwater.simulator.scenario.Scenario;
import dev.headwater.simulator.scenario.Scenarios;
import dev.headwater.swarm.policy.Policy;
import java.util.List;
import java.util.Random;
import java.util.function.LongFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SimulationTest {
    /** Forty pieces of a second each. */
    private static final String SMALL = "peers=10 title.length=40s title.bitrate=512kbit title.piece=64kB";

    @Property(seed = "1", tries = 150, shrinking = ShrinkingMode.OFF)
    void invariantsHoldAndEverybodyFinishesInAnyWorld(@ForAll Policy policy, @ForAll long seed) {
        Draft draft = anyWorld(new Random(seed));

        Run run = Invariants.runChecked(draft, policy, seed);

        assertThat(run.outcomes()).as("seed %d, %s", seed, draft.values()).allMatch(Outcome::finished);
    }

    @Property(seed = "2", tries = 60, shrinking = ShrinkingMode.OFF)
    void invariantsHoldInMoreWorldsUnderTheDefaultPolicy(@ForAll long seed) {
        invariantsHoldAndEverybodyFinishesInAnyWorld(Policy.DEFAULT, seed);
    }

    @ParameterizedTest
    @MethodSource("builtIn")
    void everyBuiltInScenarioRunsWithASeedingOrigin(String name) {
        Draft draft = with(Scenarios.builtIn(name), "peers=12 title.length=60s");

        assertThat(Metric.CONTINUITY.of(Invariants.runChecked(draft, Policy.UP_RPNP, 1)))
                .isGreaterThan(0.5);
    }

    @ParameterizedTest
    @EnumSource
    void oneSeedGivesOneResultAndAnotherSeedAnother(Policy policy) {
        Scenario scenario = with(Scenarios.builtIn("evening"), SMALL + " origin.egress-limit=2mbit arrivals.rate=1/s")
                .build();
        LongFunction<Run> run = seed -> new Simulation(scenario, policy, seed).run(share -> {});

        assertThat(run.apply(7)).isEqualTo(run.apply(7));
        assertThat(run.apply(8).outcomes()).isNotEqualTo(run.apply(7).outcomes());
    }

    @Test
    void plainHttpSendsACopyToEachViewerAndStartsAfterItsFirstTwoPiecesAndOneRoundTrip() {
        Run run = run(Policy.ORIGIN_ONLY, "network.latency=50ms");

        assertThat(Metric.ORIGIN_COPIES.of(run)).isEqualTo(10);
        assertThat(Metric.OFFLOAD.of(run)).isZero();
        assertThat(Metric.PERFECT_SHARE.of(run)).isOne();
        assertThat(Metric.STARTUP_MEAN.of(run)).isCloseTo(2 * 0.5 + 0.1, within(1e-3));
    }

    @Test
    void aLinkAtHalfTheBitRateStallsForAsLongAsTheTitleOrLosesHalfOfIt() {
        String slow = "peers=1 link.download=256kbit ";

        Run stalling = run(Policy.ORIGIN_ONLY, slow + "player.late=stall");
        Run skipping = run(Policy.ORIGIN_ONLY, slow + "player.late=skip");

        assertThat(Metric.STALL.of(stalling) + Metric.STARTUP_MEAN.of(stalling)).isCloseTo(41, within(4.0));
        assertThat(Metric.STALL.of(skipping)).isZero();
        assertThat(Metric.CONTINUITY.of(skipping)).isLessThanOrEqualTo(0.5);
    }

    @ParameterizedTest
    @ValueSource(strings = {"link.upload=0", "viewers.unreachable=1"})
    void freeloadersAloneOrUnreachablePeersAloneTradeNothing(String change) {
        assertThat(run(Policy.MPR, "").traffic().peerBytes()).isPositive();
        assertThat(run(Policy.MPR, change).traffic().peerBytes()).isZero();
    }

    @Test
    void viewersSeekAndQuitAsTheScenarioSays() {
        // With 200 viewers, each bound is more than five standard errors from its mean. Peers would only cost time.
        List<Outcome> quitters =
                run(Policy.ORIGIN_ONLY, "peers=200 viewers.quit=1").outcomes();
        Run seekers = run(Policy.ORIGIN_ONLY, "peers=200 viewers.seeks=2");

        assertThat(quitters.stream().mapToInt(Outcome::piecesDue).average().orElseThrow())
                .isBetween(15.0, 26.0);
        int due = seekers.outcomes().stream().mapToInt(Outcome::piecesDue).sum();
        assertThat(seekers.outcomes().stream().mapToInt(Outcome::seeks).sum() * 40.0 / due)
                .isBetween(1.5, 2.5);
        assertThat(Metric.SEEK_MEAN.of(seekers)).isPositive();
        assertThat(Metric.OFFLOAD.of(run(Policy.ORIGIN_ONLY, "viewers.seeks=5")))
                .as("a piece played twice")
                .isNotPositive();
    }

    @Test
    void missingPieceRequestsSaveOriginBytesAtTheCostOfQueries() {
        Run normal = run(Policy.BITOS, "title.length=120s");
        Run mpr = run(Policy.MPR, "title.length=120s");

        assertThat(Metric.ORIGIN_COPIES.of(mpr)).isLessThan(0.63 * Metric.ORIGIN_COPIES.of(normal));
        assertThat(Metric.QUERIES.of(normal)).isZero();
        assertThat(Metric.QUERIES.of(mpr))
                .as("nine neighbours each, every 30 s")
                .isBetween(90.0, 4 * 90.0);
        assertThat(Metric.HIT_RATE.of(mpr)).isBetween(0.5, 1.0);
    }

    @ParameterizedTest
    @EnumSource(names = {"BASS", "SEQUENTIAL", "BITOS", "MPR"})
    void piecesWithTimeToSpareDoNotCrowdRescuesOutOfANarrowDownlink(Policy policy) {
        assertThat(Metric.CONTINUITY.of(run(policy, "peers=40 title.length=100s")))
                .isGreaterThan(0.995);
    }

    @Test
    void aSwarmThatCannotDeliverEndsAndSaysSo() {
        Run run = run(Policy.BITOS, "peers=2 origin.egress-limit=0 seeders.count=1 upload-slots=0");

        assertThat(Metric.UNFINISHED.of(run)).isEqualTo(2);
        assertThat(Metric.CONTINUITY.of(run)).isZero();
    }

    static List<String> builtIn() {
        return Scenarios.BUILT_IN;
    }

    private static Run run(Policy policy, String changes) {
        Draft draft = with(Scenarios.builtIn("premiere"), SMALL + " " + changes);
        return new Simulation(draft.build(), policy, 1).run(share -> {});
    }

    private static Draft anyWorld(Random random) {
        Draft draft =
                with(Scenarios.builtIn(random.nextBoolean() ? "premiere" : "evening"), SMALL + " arrivals.rate=20/min");
        for (String choices : List.of(
                "peers=1,6,10",
                "seeders.count=0,0,1",
                "origin.egress-limit=none,400kbit,2mbit",
                "network.latency=1ms,80ms",
                "arrivals.pattern=together,even,poisson,decay",
                "viewers.leave=watched,downloaded",
                "viewers.linger=0,20s",
                "viewers.unreachable=0,0.5",
                "viewers.quit=0,0.5",
                "viewers.seeks=0,3",
                "player.late=stall,skip",
                "player.buffer=0,12s",
                "player.start=policy,policy,3s",
                "max-neighbours=3,30",
                "upload-slots=1,4",
                "look-ahead=0,8s,10m",
                "priority-chance=0.8,1",
                "priority-adapts=false,true",
                "replication-factor=greatest,least,0",
                "cpa-ttl=1,3")) {
            Sweep sweep = Sweep.parse(choices);
            draft = draft.with(
                    sweep.key(),
                    sweep.values().get(random.nextInt(sweep.values().size())));
        }
        return draft;
    }

    static Draft with(Draft base, String changes) {
        Draft draft = base;
        for (String change : changes.strip().split(" +")) {
            draft = draft.with(change.split("=")[0], change.split("=")[1]);
        }
        return draft;
    }
}
