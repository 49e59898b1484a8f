package dev.headwater.swarm.engine.internal.download;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.EngineFixture;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.policy.Policy;
import java.util.List;
import org.junit.jupiter.api.Test;

/** How an adaptive peer deals with slow neighbours and a full downlink. It prefetches nothing from the origin. */
class SlowPeerDetectorTest {
    private final EngineFixture fixture = new EngineFixture(Policy.ADAPTIVE, "prefetch-per-peer=0").joined();

    @Test
    void aSlotThatTheDownlinkHasNoRoomForIsDeclinedUntilAPieceComes() {
        fixture.holding(0, 10).at(0, true);
        List.of(1, 2, 3).forEach(this::offerAll);
        assertThat(fixture.linksSent(Signal.NOT_INTERESTED)).containsExactly(3);
        fixture.linksSent(Signal.INTERESTED);

        fixture.engine.onPieceFromPeer(fixture.now, 1, fixture.requested(1).get(0));
        assertThat(fixture.linksSent(Signal.INTERESTED)).containsExactly(3);
    }

    @Test
    void aDeclinedNeighbourIsAskedAgainWhenAllDownloadsFail() {
        fixture.holding(0, 10).at(0, true);
        List.of(1, 2, 3).forEach(this::offerAll);

        fixture.engine.onDisconnected(fixture.now, 1);
        fixture.engine.onDisconnected(fixture.now, 2);
        assertThat(fixture.requested(3)).hasSize(1);
    }

    @Test
    void aPieceThatLagsIsAskedOfAnotherHolder() {
        fixture.holding(0, 9).holding(10, 100).at(0, true);
        List.of(1, 2).forEach(this::offerAll);
        assertThat(fixture.requested(1)).containsExactly(9);

        fixture.pass(4600);
        assertThat(fixture.sent(1, PeerMessage.Cancel.class)).containsExactly(new PeerMessage.Cancel(9));
        assertThat(fixture.requested(2)).containsExactly(9);
        assertThat(fixture.take(Command.AskOrigin.class)).isEmpty();
    }

    @Test
    void onlyThePieceWhoseOneHolderIsSilentIsAskedOfTheOrigin() {
        fixture.holding(0, 9).holding(10, 100).at(0, true);
        offerAll(1);

        fixture.pass(8100);
        assertThat(fixture.askedOfOrigin(Reason.DEADLINE)).containsExactly(9);
    }

    @Test
    void aSlowNeighbourIsAskedOnlyForWhatItCanBringInTime() {
        fixture.holding(0, 10).at(0, true);
        offerAll(1);
        int first = fixture.requested(1).get(0);
        fixture.now += 6000;
        fixture.engine.onPieceFromPeer(fixture.now, 1, first);

        assertThat(fixture.requested(1))
                .singleElement()
                .satisfies(piece -> assertThat(piece).isGreaterThanOrEqualTo(12));
    }

    private void offerAll(int link) {
        fixture.connect(link, Samples.pieces(0, EngineFixture.PIECES));
        fixture.receive(link, Signal.UNCHOKE);
    }
}
