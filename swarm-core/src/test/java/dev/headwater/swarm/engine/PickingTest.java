package dev.headwater.swarm.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.title.Timeline;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The pickers of the papers' policies, under a player that says where it is. */
class PickingTest {
    @Test
    void sequentialTakesTheSoonestPieceAndNoneBeyondTheSet() {
        Rig rig = new Rig(Policy.SEQUENTIAL, "rescue-margin=0").holding(0, 10).at(0, false);
        rig.connect(1, Samples.pieces(18, 50));
        rig.connect(2, Samples.pieces(13, 17));
        rig.connect(3, Samples.pieces(13, 15));

        rig.receive(2, Signal.UNCHOKE);
        assertThat(rig.requested(2)).containsExactly(13);
        assertThat(rig.linksSent(Signal.INTERESTED)).containsExactly(2, 3);
        rig.engine.onPieceFromPeer(0, 2, 13);

        assertThat(rig.linksSent(Signal.INTERESTED))
                .as("18 has entered the set")
                .containsExactly(1);
    }

    @Test
    void zipfDrawsByDistanceToThePowerOfTheExponent() {
        int[] drawn = firstPicks(Policy.ZIPF, 20);

        double total = IntStream.rangeClosed(1, 80)
                .mapToDouble(place -> Math.pow(place, -1.25))
                .sum();
        assertThat(drawn[20] / 2000.0).isCloseTo(1 / total, within(0.03));
        assertThat(drawn[21] / 2000.0).isCloseTo(Math.pow(2, -1.25) / total, within(0.03));
        assertThat(Arrays.stream(drawn, 60, 100).sum()).isBetween(90, 230);
    }

    @Test
    void upRpnpPicksInOrderOnlyWhileThisSegmentOrTheNextIsIncomplete() {
        assertThat(firstPicks(Policy.UP_RPNP, 9)[9]).isEqualTo(2000);
        assertThat(firstPicks(Policy.UP_RPNP, 10)[10]).isLessThan(800);
    }

    @ParameterizedTest
    @CsvSource({"10, 30", "60, 90"})
    void theWindowIsTwentyPiecesOrHalfTheLead(int held, int end) {
        int[] drawn = firstPicks(Policy.WINDOW, held);

        assertThat(IntStream.range(0, Rig.PIECES).filter(piece -> drawn[piece] > 0))
                .isEqualTo(IntStream.range(held, end).boxed().toList());
    }

    @ParameterizedTest
    @CsvSource({"BITOS, false", "ZIPF, true"})
    void aPieceThatPlaybackHasSkippedIsGivenUpUnlessTheOriginIsASeeder(Policy policy, boolean stillWanted) {
        Rig rig = new Rig(policy).holding(0, 5).at(0, true);
        rig.pass(5001);
        rig.engine.onOriginFailure(rig.now, 5);

        rig.connect(1, Samples.pieces(5, 6));

        assertThat(rig.linksSent(Signal.INTERESTED).contains(1)).isEqualTo(stillWanted);
    }

    @Test
    void aPieceIsHopelessWithLessTimeLeftThanAnyPieceHasTaken() {
        Rig rig = new Rig(Policy.BITOS, "rescue-margin=0").holding(0, 5).at(0, true);
        rig.connect(1, Samples.pieces(90, 91));
        rig.receive(1, Signal.UNCHOKE);
        rig.pass(3000);
        rig.engine.onPieceFromPeer(rig.now, 1, 90);

        rig.connect(2, Samples.pieces(5, 6));
        rig.connect(3, Samples.pieces(6, 7));

        assertThat(rig.linksSent(Signal.INTERESTED)).containsExactly(1, 3);
    }

    @ParameterizedTest
    @CsvSource({"true, 50, 0.9", "true, 0, 0.7", "false, 50, 0.8"})
    void adaptivePRisesAtAMissWithPlentyHeldAndFallsAtOneWithLittle(boolean adapts, int heldAhead, double chance) {
        BitSet held = Samples.pieces(10, 10 + heldAhead);
        Wants wants = new Wants(new PieceTimes(new Timeline(100_000, List.of(Rig.track(0, 100))), 100), held, 1);
        wants.useTracks(List.of(0), piece -> true);
        wants.span(0, 100_000, 100);
        PrioritySet set = new PrioritySet(Tuning.DEFAULTS.with("priority-adapts", "" + adapts));

        set.adapt(2, wants, new Claims());
        set.adapt(2, wants, new Claims());

        assertThat(set.chance()).isCloseTo(chance, within(1e-9));
    }

    /** How often each piece is the first that a neighbour with all of them is asked for, over 2000 seeds. */
    private static int[] firstPicks(Policy policy, int held) {
        int[] drawn = new int[Rig.PIECES];
        for (int seed = 0; seed < 2000; seed++) {
            Rig rig = new Rig(policy, seed, List.of(Rig.track(0, Rig.PIECES)))
                    .holding(0, held)
                    .at(0, true);
            rig.connect(1, Samples.pieces(0, Rig.PIECES));
            rig.receive(1, Signal.UNCHOKE);
            drawn[rig.requested(1).get(0)]++;
        }
        return drawn;
    }
}
