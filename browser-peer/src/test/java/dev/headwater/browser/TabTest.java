package dev.headwater.browser;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.policy.Policy;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class TabTest {
    private static final Film FILM = new Film(30);

    private final World world = new World(FILM, Policy.ADAPTIVE, 1);

    @Test
    void sixTabsInStepTakeLittleMoreThanOneCopy() {
        List<Viewer> viewers =
                Stream.generate(() -> world.join().play(0)).limit(6).toList();
        world.run(70_000);
        assertThat(viewers).allMatch(viewer -> viewer.hasFinished() && viewer.stalledMillis == 0);
        assertThat(world.copies()).isBetween(1.0, 1.3);
        assertThat(viewers.stream()
                        .mapToDouble(viewer -> viewer.tab.gauges().bytesFromOrigin())
                        .sum())
                .isEqualTo(world.originBytes);
    }

    @Test
    void aTabWhoseFirstLinkIsSlowToOpenDoesNotFillItsBufferAsIfItWereAlone() {
        Viewer viewer = world.join();
        viewer.dialMillis = 4_000;
        world.listed.put("x".repeat(20), world.join());
        viewer.play(0);
        world.run(3_500);

        assertThat(viewer.commands)
                .filteredOn(command -> command.get(0).equals("fetch"))
                .isNotEmpty()
                .noneMatch(command -> command.get(2).toString().contains("reason=reader"));
    }

    @Test
    void aTabThatSendsWrongBytesIsDroppedAndStallsNobody() {
        world.join().play(0).tampering = Viewer::spoilBlocks;
        world.run(5_000);
        Viewer honest = world.join().play(0);
        world.run(70_000);
        assertThat(honest.hasFinished()).isTrue();
        assertThat(honest.stalledMillis).isZero();
        assertThat(honest.links).isEmpty();
        assertThat(honest.tab.gauges().corruptPieces()).isPositive();
        assertThat(honest.tab.gauges().bytesFromPeers()).isZero();
    }

    @Test
    void aTabThatFallsSilentWithItsLinksOpenStallsNobody() {
        Viewer first = world.join().play(0);
        world.run(45_000);
        Viewer second = world.join().play(0);
        world.run(150);
        first.vanish();
        world.run(70_000);
        assertThat(second.links).hasSize(1);
        assertThat(second.hasFinished()).isTrue();
        assertThat(second.stalledMillis).isZero();
    }

    @Test
    void memoryStaysWithinItsLimitAndWhatWasDroppedIsFetchedAgainAfterASeek() {
        int limit = 8 * Film.PIECE_BYTES;
        world.join().play(0);
        Viewer viewer = world.join(limit).play(0);
        world.run(70_000);
        viewer.play(0);
        world.run(70_000);
        assertThat(viewer.hasFinished()).isTrue();
        assertThat(viewer.stalledMillis).isZero();
        assertThat(viewer.mostBytesHeld).isBetween(limit / 2L, (long) limit);
    }

    @Test
    void whatCameByPlainHttpIsSharedIfItIsGenuine() {
        Viewer viewer = world.join();
        viewer.tell(
                "onPlainBytes",
                Film.pathOf(0),
                100.0,
                FILM.segments.get(0).slice(100, Film.SEGMENT_BYTES - 100).toArray());
        viewer.tell("onPlainBytes", Film.pathOf(1), 0.0, new byte[Film.SEGMENT_BYTES]);
        world.run(10);
        assertThat(viewer.tab.gauges().sources(0)).startsWith(0, 1, 1, 0, 0, 0);
    }

    @Test
    void keysUnknownFilesAndRangesPastTheEndAreLeftToPlainHttp() {
        Viewer viewer = world.join();
        viewer.tell("read", 1, "key", 0.0, 0.0, 0);
        viewer.tell("read", 2, "absent.ts", 0.0, 0.0, 0);
        viewer.tell("read", 3, Film.pathOf(0), 0.0, Film.SEGMENT_BYTES + 1.0, 0);
        assertThat(viewer.givenUp).containsExactlyInAnyOrder(1, 2, 3);
    }

    @Test
    void aReadThatADyingReplicaHasToldToWaitGoesToAnotherWithinASecond() {
        world.brokenWaits = 4;
        Viewer viewer = world.join();

        viewer.tell("read", 1, Film.pathOf(0), 0.0, 0.0, 0);
        world.run(1_000);

        assertThat(world.brokenWaits).isZero();
        assertThat(viewer.delivered).containsKey(1);
    }

    @Test
    void aReadThatTheOriginFailsIsLeftToPlainHttp() {
        world.originIsDown = true;
        Viewer viewer = world.join();
        viewer.tell("read", 1, Film.pathOf(0), 0.0, 0.0, 0);
        world.run(100);
        assertThat(viewer.givenUp).containsExactly(1);
    }

    @Test
    void underEveryPolicyATabThatHasStoppedLoadingFetchesNothingUntilItResumes() {
        for (Policy policy : Policy.values()) {
            World own = new World(FILM, policy, 1);
            own.join().play(0);
            own.run(20_000);
            Viewer viewer = own.join();
            viewer.tell("onLoading", false);
            viewer.tell(
                    "onPlainBytes", Film.pathOf(0), 0.0, FILM.segments.get(0).toArray());
            own.run(5_000);
            assertThat(bytesFetchedBy(viewer)).as(policy.label()).isZero();

            viewer.tell("onLoading", true);
            viewer.tell("read", 1, Film.pathOf(1), 0.0, 0.0, 0);
            own.run(50);
            viewer.tell("endRead", 1);
            viewer.tell("onLoading", false);
            own.run(100);
            double whenStopped = bytesFetchedBy(viewer);
            own.run(10_000);
            assertThat(bytesFetchedBy(viewer)).as(policy.label()).isEqualTo(whenStopped);

            viewer.tell("onLoading", true);
            viewer.play(1);
            own.run(90_000);
            assertThat(viewer.hasFinished()).as(policy.label()).isTrue();
        }
    }

    @Test
    void aTabThatResumesLoadingFetchesAheadBeforeItsPlayerReadsAgain() {
        world.join().play(0);
        world.run(60_000);
        Viewer viewer = world.join();
        viewer.tell("onLoading", false);
        viewer.tell("read", 1, Film.pathOf(0), 0.0, 0.0, 0);
        world.run(5_000);
        assertThat(viewer.delivered).containsKey(1);
        assertThat(viewer.tab.gauges().bytesHeld()).isEqualTo(Film.SEGMENT_BYTES);

        viewer.tell("onLoading", true);
        world.run(5_000);
        assertThat(viewer.tab.gauges().bytesHeld()).isGreaterThan(5.0 * Film.SEGMENT_BYTES);
    }

    private static double bytesFetchedBy(Viewer viewer) {
        return viewer.tab.gauges().bytesFromOrigin() + viewer.tab.gauges().bytesFromPeers();
    }

    @Property(tries = 50, seed = "1")
    void anyRangeOfAFileIsReadExactly(
            @ForAll @IntRange(max = Film.SEGMENT_BYTES - 1) int start,
            @ForAll @IntRange(min = 1, max = Film.SEGMENT_BYTES) int most) {
        World own = new World(FILM, Policy.ADAPTIVE, start);
        int length = Math.min(most, Film.SEGMENT_BYTES - start);
        Viewer viewer = own.join();
        viewer.tell("read", 1, Film.pathOf(3), (double) start, (double) start + length, 0);
        own.run(1_000);
        assertThat(viewer.delivered.get(1))
                .isEqualTo(FILM.segments.get(3).slice(start, length).toArray());
    }

    @Property(tries = 40, seed = "1")
    void noDamageToWhatANeighbourSendsReachesThePlayerOrStallsIt(@ForAll long seed) {
        World own = new World(FILM, Policy.ADAPTIVE, seed);
        Random random = new Random(seed);
        own.join().play(0).tampering = message -> {
            message[random.nextInt(Math.min(message.length, 80))] ^=
                    (byte) (random.nextInt(12) == 0 ? random.nextInt() : 0);
            return message;
        };
        own.run(3_000);
        Viewer viewer = own.join().play(0);
        own.run(70_000);
        assertThat(viewer.hasFinished()).isTrue();
        assertThat(viewer.stalledMillis).isZero();
    }
}
