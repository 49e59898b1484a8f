package dev.headwater.swarm.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.policy.Policy;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UnchokingTest {
    @Test
    void aSlotThatIsLostMidPieceChangesHandsWhenThePieceHasGone() {
        Rig rig = withInterested(new Rig(Policy.BITOS, "upload-slots=2"), 4);
        List.of(1, 2).forEach(link -> rig.engine.onUpload(rig.now, link, true));
        rig.engine.onPieceFromPeer(0, 4, 0);

        rig.pass(10_000);
        assertThat(rig.linksSent(Signal.CHOKE)).isEmpty();
        List.of(1, 2).forEach(link -> rig.engine.onUpload(rig.now, link, false));

        assertThat(rig.linksSent(Signal.UNCHOKE)).contains(4);
    }

    @Test
    void aNeighbourThatNeverFinishesItsPieceLosesItsSlotInTheEnd() {
        Rig rig = withInterested(new Rig(Policy.ZIPF, "upload-slots=1"), 30);
        rig.engine.onUpload(rig.now, 1, true);

        rig.pass(60_000);
        assertThat(rig.linksSent(Signal.CHOKE)).isEmpty();
        rig.pass(20_000);

        assertThat(rig.linksSent(Signal.CHOKE)).contains(1);
    }

    @Test
    void carlssonsSlotGoesThreeTimesInFourToTheNeighbourThatIsSending() {
        long won = LongStream.range(0, 1000)
                .filter(seed -> {
                    Rig rig = withInterested(
                            new Rig(Policy.ZIPF, seed, List.of(Rig.track(0, Rig.PIECES))).at(0, false), 13);
                    rig.receive(9, new PeerMessage.Have(50));
                    rig.receive(9, Signal.UNCHOKE);
                    rig.engine.onUpload(rig.now, 1, false);
                    return rig.linksSent(Signal.UNCHOKE).contains(9);
                })
                .count();

        // The optimistic quarter is shared among ten.
        assertThat(won).isBetween(735L, 815L);
    }

    @ParameterizedTest
    @CsvSource({"FH_PASSIVE, 9, 0, true", "FH_PASSIVE, 10, 0, false", "FH_PASSIVE, 9, 3, false", "WINDOW, 9, 0, false"})
    void newcomersAreChokedOnlyByAPeerThatFallsBehindInAFlashCrowd(
            Policy policy, int progress, int aheadOfHalf, boolean choked) {
        Rig rig = withInterested(new Rig(policy).at(0, false), 3);
        rig.receive(3, new PeerMessage.Have(0));
        IntStream.range(0, aheadOfHalf).forEach(link -> rig.connect(10 + link, Samples.pieces(50, 100)));
        rig.holding(0, progress);

        rig.pass(10_000);

        assertThat(rig.linksSent(Signal.CHOKE)).isEqualTo(choked ? List.of(1, 2) : List.of());
    }

    @Test
    void aNeighbourWhosePiecesAreAllComingFromElsewhereIsToldSoAndFreesItsSlot() {
        Rig rig = new Rig(Policy.BITOS).joined().playing();
        List.of(1, 2).forEach(link -> rig.connect(link, Samples.pieces(50, 51)));

        List.of(1, 2).forEach(link -> rig.receive(link, Signal.UNCHOKE));

        assertThat(rig.linksSent(Signal.NOT_INTERESTED)).containsExactly(2);
    }

    private static Rig withInterested(Rig rig, int neighbours) {
        for (int link = 1; link <= neighbours; link++) {
            rig.connect(link, new BitSet());
            rig.receive(link, Signal.INTERESTED);
        }
        rig.linksSent(Signal.UNCHOKE);
        return rig;
    }
}
