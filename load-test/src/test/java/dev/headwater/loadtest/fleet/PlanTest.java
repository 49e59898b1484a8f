package dev.headwater.loadtest.fleet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.loadtest.Titles;
import dev.headwater.simulator.scenario.Cast;
import dev.headwater.simulator.scenario.Draft;
import dev.headwater.simulator.scenario.Scenario;
import dev.headwater.simulator.scenario.Scenarios;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.random.SeededRandom;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import java.net.InetAddress;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PlanTest {

    @Test
    void theShardsTogetherHaveEachOfTheSimulatorsViewersOnce() {
        Draft evening = Scenarios.builtIn("evening").with("peers", "50");

        List<Cast.Viewer> sharded = IntStream.range(0, 3)
                .boxed()
                .flatMap(index -> plan(evening, new Shard(index, 3)).cast().stream())
                .toList();

        assertThat(sharded)
                .usingRecursiveFieldByFieldElementComparatorIgnoringFields("piecesWatched")
                .containsExactlyInAnyOrderElementsOf(Cast.draw(evening.build(), new SeededRandom(7)));
    }

    @Test
    void everyBuiltInScenarioCanBeLoadTestedAndSaysWhatItLeavesOut() {
        assertThat(Scenarios.BUILT_IN)
                .allSatisfy(name -> assertThat(
                                Staging.of(Scenarios.builtIn(name)).notes().get(0))
                        .contains("title.length"));
        assertThat(Staging.of(Scenarios.builtIn("premiere")).keys())
                .containsEntry("player.buffer", "30s")
                .containsEntry("link.upload", "1024kbit")
                .doesNotContainKeys("title.length", "network.query-delay");
    }

    @Test
    void byDefaultAllComeWithinTenSecondsOnLinksThatCanCarryTheTitle() {
        Draft draft = Staging.byDefault(7, 3_000_000);

        assertThat(plan(draft, Shard.WHOLE).cast()).hasSize(7).allSatisfy(viewer -> {
            assertThat(viewer.arrivalSeconds()).isLessThan(10);
            assertThat(viewer.group().link()).isEqualTo(new Scenario.Access(6_000_000, 15_000_000));
        });
        assertThat(Staging.of(draft).notes()).isEmpty();
    }

    @Test
    void onlyConcurrentViewersCountAgainstTheOpenFileLimit() {
        Draft oneASecond = Staging.byDefault(100_000, 1).with("arrivals.rate", "1/s");
        Draft allAtOnce = oneASecond.with("arrivals.pattern", "together");

        assertThat(plan(oneASecond, Shard.WHOLE).largestAudience()).isEqualTo(9);
        assertThatThrownBy(() -> Fleet.checkRoomFor(plan(allAtOnce, Shard.WHOLE), 99_999))
                .hasMessageContainingAll("100000 viewers at once", "ulimit -n", "--shards");
    }

    @Test
    void aLoopThatIsHeldUpShowsAsABottleneck() {
        EventLoopGroup group = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
        GeneratorMonitor monitor = new GeneratorMonitor();
        assertThat(monitor.read().signs()).isEmpty();

        monitor.watch(group.next());
        group.submit(() -> new CountDownLatch(1).await(600, TimeUnit.MILLISECONDS));
        group.schedule(() -> {}, 700, TimeUnit.MILLISECONDS).syncUninterruptibly();
        group.shutdownGracefully(0, 1, TimeUnit.SECONDS);

        assertThat(monitor.read().signs()).singleElement().asString().contains("s late");
    }

    private static Plan plan(Draft draft, Shard shard) {
        return new Plan(
                URI.create("http://127.0.0.1:1"),
                Policy.DEFAULT,
                Titles.programme(4),
                Staging.of(draft),
                7,
                shard,
                false,
                InetAddress.getLoopbackAddress(),
                Duration.ofMinutes(1),
                Optional.empty(),
                null);
    }
}
