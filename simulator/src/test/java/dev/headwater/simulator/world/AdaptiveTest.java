package dev.headwater.simulator.world;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.simulator.result.Metric;
import dev.headwater.simulator.result.Run;
import dev.headwater.simulator.scenario.Scenarios;
import dev.headwater.swarm.policy.Policy;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The adaptive policy in scenarios that are small enough for every build. The bounds do not depend on the seed. */
class AdaptiveTest {
    private static final String EVENING = "peers=30 title.length=100s arrivals.rate=30/min viewers.seeks=0 ";

    @Test
    void aPremiereCostsOneCopyAndEachViewersFirstSeconds() {
        Run run = run("premiere", "peers=30 title.length=300s");

        assertThat(run.originCopies("missing")).isBetween(0.9, 1.1);
        assertThat(Metric.ORIGIN_COPIES.of(run)).isLessThan(1 + 30 * 15 / 300.0);
        assertThat(Metric.CONTINUITY.of(run)).isGreaterThan(0.999);
    }

    @Test
    void aFlashCrowdThatLeavesAsSoonAsItCanUsuallyPlaysWithoutALatePiece() {
        List<Run> runs = runFiveSeeds("flashcrowd-high", "peers=100 title.length=10m origin.egress-limit=2400kbit");

        // With about one seed in ten, a viewer has a late piece.
        assertThat(runs).filteredOn(run -> Metric.PERFECT_SHARE.of(run) == 1).hasSizeGreaterThanOrEqualTo(3);
        assertThat(runs).allMatch(run -> Metric.PERFECT_SHARE.of(run) >= 0.97 && Metric.CONTINUITY.of(run) > 0.9995);
    }

    @Test
    void aPremiereOfPlayersThatBufferCostsNoMoreAndNobodyStalls() {
        Run run = run("premiere-buffered", "peers=50 title.length=300s");

        assertThat(Metric.ORIGIN_COPIES.of(run)).isLessThan(1 + 50 * 20 / 300.0);
        assertThat(Metric.STALL.of(run)).isLessThan(0.5);
    }

    @Test
    void aFlashCrowdOfPlayersThatBufferWaitsBeforePlaybackAndNotDuringIt() {
        Run run = run("flashcrowd-buffered", "peers=100 title.length=10m");

        assertThat(Metric.STARTUP_MEAN.of(run)).isBetween(20.0, 100.0);
        assertThat(Metric.PERFECT_SHARE.of(run)).isGreaterThanOrEqualTo(0.97);
        assertThat(Metric.ORIGIN_COPIES.of(run)).isLessThan(4.5);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "groups.cable.upload=100kbit groups.dsl.upload=20kbit",
                "viewers.quit=1",
                "viewers.unreachable=0.9",
                "player.buffer=0 viewers.leave=downloaded"
            })
    void slowVanishingOrUnreachablePeersCostBytesAndNoStall(String change) {
        assertThat(Metric.STALL.of(run("evening", EVENING + change))).isZero();
    }

    @Test
    void downlinksLittleFasterThanTheVideoUsuallyCostNoStall() {
        List<Run> runs = runFiveSeeds("evening", EVENING + "groups.cable.download=3mbit groups.dsl.download=3mbit");

        // A run is fifty minutes of viewing. About one seed in eight has a stall, of around 0.1 s.
        assertThat(runs).filteredOn(run -> Metric.STALL.of(run) == 0).hasSizeGreaterThanOrEqualTo(3);
        assertThat(runs).allMatch(run -> Metric.STALL.of(run) < 0.5);
    }

    private static List<Run> runFiveSeeds(String scenario, String changes) {
        return LongStream.rangeClosed(1, 5)
                .mapToObj(seed -> run(scenario, changes, seed))
                .toList();
    }

    private static Run run(String scenario, String changes) {
        return run(scenario, changes, 1);
    }

    private static Run run(String scenario, String changes, long seed) {
        return new Simulation(
                        SimulationTest.with(Scenarios.builtIn(scenario), changes)
                                .build(),
                        Policy.ADAPTIVE,
                        seed)
                .run(share -> {});
    }
}
