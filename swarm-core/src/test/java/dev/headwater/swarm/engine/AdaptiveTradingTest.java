package dev.headwater.swarm.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.Buffer;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.policy.Policy;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * How adaptive peers deal with each other. The viewer plays from the start, and takes nothing early from the origin.
 */
class AdaptiveTradingTest {
    private final Rig rig = new Rig(Policy.ADAPTIVE, "prefetch-per-peer=0").joined();

    @Test
    void twoSlotsGoRoundByLeastBufferWithNewcomersAndFreeloadersSetBack() {
        queue(1, new Buffer(90_000, true), true);
        queue(2, new Buffer(90_000, true), true);
        queue(3, new Buffer(12_000, true), false);
        queue(4, new Buffer(0, false), true);
        queue(5, new Buffer(15_000, true), true);
        assertThat(rig.linksSent(Signal.UNCHOKE)).containsExactly(1, 2);

        rig.now += 300;
        rig.engine.onUpload(rig.now, 1, false);
        rig.engine.onUpload(rig.now, 2, false);
        rig.receive(5, Signal.NOT_INTERESTED);
        assertThat(rig.linksSent(Signal.UNCHOKE)).containsExactly(5, 4, 3);
    }

    @Test
    void holdersThatAreStuckDoNotKeepOthersWaiting() {
        List.of(1, 2, 3).forEach(link -> queue(link, new Buffer(0, true), true));
        rig.engine.onWakeUp(rig.now);
        rig.linksSent(Signal.UNCHOKE);

        rig.pass(2000);
        assertThat(rig.linksSent(Signal.UNCHOKE)).containsExactly(3);
    }

    @Test
    void theBufferIsReportedOnlyWhenTheReckoningWouldBeWellOff() {
        rig.connect(1, new BitSet());
        rig.holding(0, 20).at(0, true).pass(3000);
        rig.holding(20, 24);
        assertThat(rig.sent(1, Buffer.class)).containsExactly(new Buffer(20_000, true));

        rig.holding(24, 25);
        assertThat(rig.sent(1, Buffer.class)).containsExactly(new Buffer(22_000, true));
    }

    @Test
    void aRarePieceBeatsASoonerOneUnlessThatIsNearlyDue() {
        assertThat(List.of(pickWithBuffer(20), pickWithBuffer(3))).containsExactly(30, 3);
    }

    @Test
    void aSlotThatTheDownlinkHasNoRoomForIsDeclinedUntilAPieceComes() {
        rig.holding(0, 10).at(0, true);
        List.of(1, 2, 3).forEach(this::offerAll);
        assertThat(rig.linksSent(Signal.NOT_INTERESTED)).containsExactly(3);
        rig.linksSent(Signal.INTERESTED);

        rig.engine.onPieceFromPeer(rig.now, 1, rig.requested(1).get(0));
        assertThat(rig.linksSent(Signal.INTERESTED)).containsExactly(3);
    }

    @Test
    void aDeclinedNeighbourIsAskedAgainWhenAllDownloadsFail() {
        rig.holding(0, 10).at(0, true);
        List.of(1, 2, 3).forEach(this::offerAll);

        rig.engine.onDisconnected(rig.now, 1);
        rig.engine.onDisconnected(rig.now, 2);
        assertThat(rig.requested(3)).hasSize(1);
    }

    @Test
    void aPieceThatLagsIsAskedOfAnotherHolder() {
        rig.holding(0, 9).holding(10, 100).at(0, true);
        List.of(1, 2).forEach(this::offerAll);
        assertThat(rig.requested(1)).containsExactly(9);

        rig.pass(4600);
        assertThat(rig.sent(1, PeerMessage.Cancel.class)).containsExactly(new PeerMessage.Cancel(9));
        assertThat(rig.requested(2)).containsExactly(9);
        assertThat(rig.take(Command.AskOrigin.class)).isEmpty();
    }

    @Test
    void aPieceWithASilentOnlyHolderIsRescuedInTimeAndItAlone() {
        rig.holding(0, 9).holding(10, 100).at(0, true);
        offerAll(1);

        rig.pass(8100);
        assertThat(rig.askedOfOrigin(Reason.DEADLINE)).containsExactly(9);
    }

    @Test
    void aSlowNeighbourIsAskedOnlyForWhatItCanBringInTime() {
        rig.holding(0, 10).at(0, true);
        offerAll(1);
        int first = rig.requested(1).get(0);
        rig.now += 6000;
        rig.engine.onPieceFromPeer(rig.now, 1, first);

        assertThat(rig.requested(1))
                .singleElement()
                .satisfies(piece -> assertThat(piece).isGreaterThanOrEqualTo(12));
    }

    /** Ten neighbours hold the next piece, and one of them piece 30 as well. */
    private static int pickWithBuffer(int pieces) {
        Rig viewer = new Rig(Policy.ADAPTIVE, "prefetch-per-peer=0")
                .joined()
                .holding(0, pieces)
                .at(0, true);
        IntStream.rangeClosed(1, 10).forEach(link -> viewer.connect(link, Samples.pieces(pieces, pieces + 1)));
        viewer.receive(1, new PeerMessage.Have(30));
        viewer.receive(1, Signal.UNCHOKE);
        return viewer.requested(1).get(0);
    }

    private void offerAll(int link) {
        rig.connect(link, Samples.pieces(0, Rig.PIECES));
        rig.receive(link, Signal.UNCHOKE);
    }

    private void queue(int link, Buffer buffer, boolean showsPieces) {
        rig.connect(link, Samples.pieces(0, showsPieces ? 1 : 0));
        rig.receive(link, buffer);
        rig.receive(link, Signal.INTERESTED);
    }
}
