package dev.headwater.swarm.engine.internal.picker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.engine.EngineFixture;
import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.title.Timeline;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which piece each policy requests from a neighbour. */
class PickingTest {
    @Test
    void sequentialTakesTheSoonestPieceAndNoneBeyondTheSet() {
        EngineFixture fixture = new EngineFixture(Policy.SEQUENTIAL, "rescue-margin=0")
                .holding(0, 10)
                .at(0, false);
        fixture.connect(1, Samples.pieces(18, 50));
        fixture.connect(2, Samples.pieces(13, 17));
        fixture.connect(3, Samples.pieces(13, 15));

        fixture.receive(2, Signal.UNCHOKE);
        assertThat(fixture.requested(2)).containsExactly(13);
        assertThat(fixture.linksSent(Signal.INTERESTED)).containsExactly(2, 3);
        fixture.engine.onPieceFromPeer(0, 2, 13);

        assertThat(fixture.linksSent(Signal.INTERESTED))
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

        assertThat(IntStream.range(0, EngineFixture.PIECES).filter(piece -> drawn[piece] > 0))
                .isEqualTo(IntStream.range(held, end).boxed().toList());
    }

    @ParameterizedTest
    @CsvSource({"BITOS, false", "ZIPF, true"})
    void aPieceThatPlaybackHasSkippedIsGivenUpUnlessTheOriginIsASeeder(Policy policy, boolean stillWanted) {
        EngineFixture fixture = new EngineFixture(policy).holding(0, 5).at(0, true);
        fixture.pass(5001);
        fixture.engine.onOriginFailure(fixture.now, 5);

        fixture.connect(1, Samples.pieces(5, 6));

        assertThat(fixture.linksSent(Signal.INTERESTED).contains(1)).isEqualTo(stillWanted);
    }

    @Test
    void aPieceIsDroppedWithLessTimeLeftThanAnyPieceHasTaken() {
        EngineFixture fixture =
                new EngineFixture(Policy.BITOS, "rescue-margin=0").holding(0, 5).at(0, true);
        fixture.connect(1, Samples.pieces(90, 91));
        fixture.receive(1, Signal.UNCHOKE);
        fixture.pass(3000);
        fixture.engine.onPieceFromPeer(fixture.now, 1, 90);

        fixture.connect(2, Samples.pieces(5, 6));
        fixture.connect(3, Samples.pieces(6, 7));

        assertThat(fixture.linksSent(Signal.INTERESTED)).containsExactly(1, 3);
    }

    @ParameterizedTest
    @CsvSource({"true, 50, 0.9", "true, 0, 0.7", "false, 50, 0.8"})
    void adaptivePRisesAtAMissWithPlentyHeldAndFallsAtOneWithLittle(boolean adapts, int heldAhead, double chance) {
        BitSet held = Samples.pieces(10, 10 + heldAhead);
        WantedPieces wanted = new WantedPieces(
                new PieceTimes(new Timeline(100_000, List.of(EngineFixture.track(0, 100))), 100), held, 1);
        wanted.useTracks(List.of(0), piece -> true);
        wanted.moveWindow(0, 100_000, 100);
        PrioritySet set =
                new PrioritySet(Tuning.DEFAULTS.with("priority-adapts", "" + adapts), wanted, new InFlightPieces());

        set.adapt(2);
        set.adapt(2);

        assertThat(set.chance()).isCloseTo(chance, within(1e-9));
    }

    @Test
    void bitosTakesTheRarestOfTheHighPrioritySetWithTiesToTheEarlier() {
        EngineFixture fixture =
                new EngineFixture(Policy.BITOS, "priority-chance=1").joined().playing();
        fixture.connect(1, Samples.pieces(0, EngineFixture.PIECES));
        fixture.connect(2, Samples.pieces(0, 9));

        fixture.receive(1, Signal.UNCHOKE);

        // The set is pieces 2 to 9. Pieces from 10 on are as rare as 9, but lie outside it.
        assertThat(fixture.requested(1)).containsExactly(9);
        fixture.engine.onPieceFromPeer(0, 1, 9);
        assertThat(fixture.requested(1)).as("10 has entered the set").startsWith(10, 2);
    }

    @Test
    void bitosGoesOutsideTheSetOneTimeInFive() {
        long outside = LongStream.range(0, 1000)
                .filter(seed -> {
                    EngineFixture fixture = new EngineFixture(
                                    Policy.BITOS, seed, List.of(EngineFixture.track(0, EngineFixture.PIECES)))
                            .joined()
                            .playing();
                    fixture.connect(1, Samples.pieces(0, EngineFixture.PIECES));
                    fixture.receive(1, Signal.UNCHOKE);
                    return fixture.requested(1).get(0) >= 10;
                })
                .count();

        assertThat(outside).isBetween(160L, 240L);
    }

    @Test
    void bassTakesTheRarestWhereverItLiesAhead() {
        EngineFixture fixture = new EngineFixture(Policy.BASS).playing();
        fixture.connect(1, Samples.pieces(0, EngineFixture.PIECES));
        fixture.connect(2, Samples.pieces(0, 98));

        fixture.receive(1, Signal.UNCHOKE);

        assertThat(fixture.requested(1)).singleElement().isIn(98, 99);
    }

    @Test
    void aRarePieceBeatsASoonerOneUnlessThatIsNearlyDue() {
        assertThat(List.of(pickWithBuffer(20), pickWithBuffer(3))).containsExactly(30, 3);
    }

    /** Ten neighbours hold the next piece, and one of them piece 30 as well. */
    private static int pickWithBuffer(int pieces) {
        EngineFixture viewer = new EngineFixture(Policy.ADAPTIVE, "prefetch-per-peer=0")
                .joined()
                .holding(0, pieces)
                .at(0, true);
        IntStream.rangeClosed(1, 10).forEach(link -> viewer.connect(link, Samples.pieces(pieces, pieces + 1)));
        viewer.receive(1, new PeerMessage.Have(30));
        viewer.receive(1, Signal.UNCHOKE);
        return viewer.requested(1).get(0);
    }

    /** How often each piece is the first that a neighbour with all of them is asked for, over 2000 seeds. */
    private static int[] firstPicks(Policy policy, int held) {
        int[] drawn = new int[EngineFixture.PIECES];
        for (int seed = 0; seed < 2000; seed++) {
            EngineFixture fixture = new EngineFixture(
                            policy, seed, List.of(EngineFixture.track(0, EngineFixture.PIECES)))
                    .holding(0, held)
                    .at(0, true);
            fixture.connect(1, Samples.pieces(0, EngineFixture.PIECES));
            fixture.receive(1, Signal.UNCHOKE);
            drawn[fixture.requested(1).get(0)]++;
        }
        return drawn;
    }
}
