package dev.headwater.swarm.tracker;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.random.SeededRandom;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class NearPeersTest {
    private static final int MINUTE = 60_000;

    private final Roster roster = new Roster(new SeededRandom(1));

    @Test
    void theSameSiteComesFirstAndThenTheNearestPlayheadOnTheSameTrack() {
        enter(1, "home", 0, 30 * MINUTE, true, 0);
        enter(2, "away", 0, 9 * MINUTE, true, 0);
        enter(3, "away", 0, 11 * MINUTE, true, 0);
        enter(4, "away", 0, 13 * MINUTE, true, 0);
        enter(5, "home", 1, 10 * MINUTE, true, 0);
        enter(6, "home", 0, 10 * MINUTE, false, 0);

        assertThat(enter(0, "home", 0, 10 * MINUTE, true, 0)).containsExactly(1, 3, 2, 4);
    }

    @Test
    void aPeerIsTakenToHavePlayedOnAndIsForgottenWhenItLeavesOrSeeks() {
        enter(1, "a", 0, 0, true, 0);
        enter(2, "b", 0, 0, true, 0);
        enter(3, "c", 0, 0, true, 0);
        enter(4, "d", 0, 4 * MINUTE, true, 0);
        roster.leave(Samples.address(2));
        enter(3, "c", 0, 50 * MINUTE, true, MINUTE);

        assertThat(enter(0, "e", 0, 5 * MINUTE, true, 5 * MINUTE)).containsExactly(1, 4, 3);
        roster.expire(1);
        assertThat(enter(0, "e", 0, 5 * MINUTE, true, 5 * MINUTE)).containsExactly(3);
    }

    @Test
    void aCrowdInStepIsNotAllSentToTheSameFew() {
        IntStream.range(0, 200).forEach(peer -> enter(peer, "p" + peer, 0, 0, true, 0));

        // The count varies by chance, so the test takes its mean over ten rounds of announces.
        IntStream distinctPeersNamed = IntStream.generate(() -> (int) IntStream.range(0, 40)
                .boxed()
                .flatMap(peer -> enter(peer, "p" + peer, 0, 0, true, 0).stream())
                .distinct()
                .count());

        assertThat(distinctPeersNamed.limit(10).average().orElseThrow()).isGreaterThan(140);
    }

    private List<Integer> enter(int peer, String site, int track, int position, boolean reachable, long now) {
        roster.join(Samples.address(peer), false, false, now);
        return roster.place(Samples.address(peer), site, new Whereabouts(track, position, reachable), 50, now).stream()
                .map(address -> address.port() - 1000)
                .toList();
    }
}
