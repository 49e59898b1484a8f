package dev.headwater.swarm.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PlainHttpTest {
    private static final long MILLI = 1_000_000;

    @Test
    void viewersAreAdmittedWhileEachStillHasAWholeStream() {
        PlainViewers viewers = new PlainViewers(2500);
        viewers.onServing(0, "a", 100);
        viewers.onServing(0, "a", 1000);
        assertThat(viewers.hasRoom(0, 1000)).isTrue();

        viewers.onServing(5000, "b", 1000);
        assertThat(List.of(viewers.hasRoom(5000, 1000), viewers.hasRoom(5000, 400)))
                .containsExactly(false, true);
        assertThat(viewers.hasRoom(PlainViewers.TIMEOUT_MILLIS + 1, 1000)).isTrue();
        assertThat(viewers.count(PlainViewers.TIMEOUT_MILLIS + 1)).isOne();
    }

    @Test
    void whatTheSwarmHasLatelyNeededIsNotGivenAway() {
        PlainViewers viewers = new PlainViewers(2500);
        for (long now = 0; now <= 60_000; now += 1000) {
            viewers.onSentToSwarm(now, 2000);
        }

        assertThat(List.of(viewers.hasRoom(60_000, 1000), viewers.hasRoom(70_000, 1000)))
                .containsExactly(false, true);
    }

    @Test
    void anIdleOriginTakesAViewerThatItIsTooSlowFor() {
        assertThat(new PlainViewers(500).hasRoom(0, 1000)).isTrue();
    }

    @Test
    void theShorterBufferTakesNearlyAllAndEqualOnesShare() {
        assertThat(slicesInTenSeconds(2_000, 20_000)).containsExactly(496, 4);
        assertThat(slicesInTenSeconds(5_000, 5_000)).containsExactly(250, 250);
        assertThat(slicesInTenSeconds(0, Long.MAX_VALUE)[1])
                .as("nobody is starved")
                .isEqualTo(2);
    }

    /** Each viewer queues again as soon as its slice has gone, and fifty go in a second. */
    private static int[] slicesInTenSeconds(long... buffers) {
        Turns<Integer> turns = new Turns<>(50_000);
        IntStream.range(0, buffers.length).forEach(viewer -> turns.join(0, viewer, 1000, buffers[viewer]));
        int[] slices = new int[buffers.length];
        for (long now = 0; now < 9_980 * MILLI; now += turns.untilNext(now).orElseThrow()) {
            int viewer = turns.poll(now);
            slices[viewer]++;
            turns.join(now, viewer, 1000, buffers[viewer]);
        }
        return slices;
    }
}
