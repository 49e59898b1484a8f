package dev.headwater.simulator.world;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.simulator.result.Metric;
import dev.headwater.simulator.result.Outcome;
import dev.headwater.simulator.result.Run;
import dev.headwater.simulator.scenario.Scenarios;
import dev.headwater.swarm.policy.Policy;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The adaptive policy over TCP, on the links that viewers have at home. The bounds do not depend on the seed. */
class HomesTest {
    private static final String LOSSY =
            "link.upload=5mbit link.download=5mbit network.latency=50ms origin.latency=30ms network.loss=0.002";

    @ParameterizedTest
    @CsvSource({"link.upload=8mbit, 1.6", "link.upload=2mbit, 6", LOSSY + ", 3.3", "network.model=cubic, 1.7"})
    void theSavingSurvivesWithNoStallAndNoLaterStart(String links, double maxCopies) {
        Run run = run(Policy.ADAPTIVE, links);
        Run alone = run(Policy.ORIGIN_ONLY, links + " peers=1");

        assertThat(Metric.ORIGIN_COPIES.of(run)).isBetween(1.0, maxCopies);
        assertThat(Metric.STALL.of(run)).isLessThan(0.5);
        assertThat(Metric.STARTUP_MEAN.of(run)).isLessThan(1.25 * Metric.STARTUP_MEAN.of(alone));
    }

    /** Each viewer that can reach nobody costs a whole copy. */
    @ParameterizedTest
    @CsvSource({
        "nat.cone=1, 1, 1.8",
        "nat.cone=0.83 nat.symmetric=0.17, 3, 3.7",
        "nat.cone=0.333 nat.no-udp=0.333, 1, 2.5"
    })
    void viewersBehindRoutersTradeWithThoseThatTheyCanReach(String routers, double minCopies, double maxCopies) {
        Run run = run(Policy.ADAPTIVE, routers);

        assertThat(Metric.ORIGIN_COPIES.of(run)).isBetween(minCopies, maxCopies);
        assertThat(Metric.STALL.of(run)).isZero();
    }

    @Test
    void aCrowdOnAnOriginOfTwoStreamsWaitsAndThenNeverStalls() {
        Run run = run(Policy.ADAPTIVE, "arrivals.pattern=together origin.egress-limit=6mbit");

        assertThat(run.outcomes()).allMatch(viewer -> viewer.startupSeconds() > 4 && viewer.startupSeconds() < 30);
        assertThat(Metric.STALL.of(run)).isZero();
    }

    /** The origin can carry two of the five, so the last must wait until the first have finished. */
    @Test
    void viewersThatCannotTradeAreAdmittedAFewAtATime() {
        Run run = run(
                Policy.ADAPTIVE,
                "peers=5 title.length=1m arrivals.pattern=together origin.egress-limit=8mbit viewers.unreachable=1");

        double[] waits = run.outcomes().stream()
                .mapToDouble(Outcome::startupSeconds)
                .sorted()
                .toArray();
        assertThat(run.outcomes()).allMatch(Outcome::finished);
        assertThat(waits[0]).isLessThan(30);
        assertThat(waits[4]).isGreaterThan(60);
    }

    @Test
    void whatCannotBeSimulatedPacketByPacketIsRefusedWithItsCause() {
        Map.of(
                        "title.piece=64kB", "power of two",
                        "network.model=ideal network.loss=1%", "ideal links lose nothing",
                        "network.loss=30%", "20% at most",
                        "origin.egress-limit=0 seeders.count=1", "there must be an origin",
                        "nat.cone=0.7 nat.no-udp=0.4", "more than 1",
                        "nat.cone=0.7 viewers.unreachable=0.1", "punch no holes",
                        "peers=30000", "1 TB at most")
                .forEach((changes, cause) -> assertThatThrownBy(
                                SimulationTest.with(Scenarios.builtIn("homes"), changes)::build)
                        .hasMessageContaining(cause));
    }

    private static Run run(Policy policy, String changes) {
        return new Simulation(
                        SimulationTest.with(Scenarios.builtIn("homes"), changes).build(), policy, 1)
                .run(share -> {});
    }
}
