package dev.headwater.swarm.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.origin.Standing;
import dev.headwater.swarm.policy.Policy;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A peer before an origin that has no slot free, or that chooses the piece. */
class WaitingTest {
    private final Rig rig = new Rig(Policy.RPNP).at(0, false).joined();
    private final Command.AskOrigin first = rig.take(Command.AskOrigin.class).get(0);

    @Test
    void aRequestSaysHowThePeerStandsAndWhatElseItWouldTake() {
        assertThat(first.reason()).isEqualTo(Reason.SEED);
        assertThat(first.peer())
                .isEqualTo(new PeerState(
                        Samples.peerId(Rig.SELF), 6881, true, Standing.EMPTY, false, Samples.pieces(0, Rig.PIECES)));
    }

    @Test
    void aWaitFreesThePieceForTheNeighboursAndEndsInAFreshRequest() {
        rig.connect(1, Samples.pieces(first.piece(), first.piece() + 1));
        rig.receive(1, Signal.UNCHOKE);
        assertThat(rig.requested(1)).isEmpty();

        rig.engine.onOriginAnswer(0, first.piece(), new OriginAnswer.Wait(8000));
        assertThat(rig.requested(1)).containsExactly(first.piece());
        rig.pass(7999);
        assertThat(rig.take(Command.AskOrigin.class)).isEmpty();
        rig.pass(1);

        assertThat(rig.askedOfOrigin(Reason.SEED)).hasSize(1).doesNotContain(first.piece());
    }

    @Test
    void aCallCutsTheWaitShort() {
        rig.engine.onOriginAnswer(0, first.piece(), new OriginAnswer.Wait(8000));

        rig.engine.onOriginCall(0);

        assertThat(rig.askedOfOrigin(Reason.SEED)).hasSize(1);
    }

    @Test
    void aWaitWhoseServerHasGoneEndsSoonAndLaterEachTimeItHappensAgain() {
        int piece = first.piece();
        for (long pauseMillis : List.of(100L, 200L, 400L)) {
            rig.engine.onOriginAnswer(rig.now, piece, new OriginAnswer.Wait(8000));
            rig.engine.onOriginWaitEnded(rig.now);
            rig.pass(pauseMillis - 1);
            assertThat(rig.take(Command.AskOrigin.class)).isEmpty();
            rig.pass(1);
            List<Integer> asked = rig.askedOfOrigin(Reason.SEED);
            assertThat(asked).hasSize(1);
            piece = asked.get(0);
        }
    }

    @Test
    void theEndOfAWaitThatANewerOneHasReplacedChangesNothing() {
        rig.engine.onOriginAnswer(0, first.piece(), new OriginAnswer.Wait(8000));
        rig.engine.onOriginAnswer(0, first.piece(), new OriginAnswer.Wait(8000));
        rig.engine.onOriginWaitEnded(0);
        rig.pass(7999);

        assertThat(rig.take(Command.AskOrigin.class)).isEmpty();
    }

    @Test
    void aPeerWhoseBufferRunsLowSaysSoAtOnce() {
        rig.holding(0, 15).at(0, true);
        rig.engine.onOriginAnswer(0, first.piece(), new OriginAnswer.Wait(60_000));
        for (List<Command.AskOrigin> asks = rig.take(Command.AskOrigin.class);
                !asks.isEmpty();
                asks = rig.take(Command.AskOrigin.class)) {
            asks.forEach(ask -> rig.engine.onOriginAnswer(0, ask.piece(), new OriginAnswer.Wait(60_000)));
        }

        rig.pass(9999);
        assertThat(rig.take(Command.AskOrigin.class)).isEmpty();
        rig.pass(1);

        assertThat(rig.take(Command.AskOrigin.class))
                .extracting(ask -> ask.peer().standing())
                .containsExactly(Standing.LOW_BUFFER);
    }

    @Test
    void thePieceThatTheOriginChoosesIsNoLongerAskedOfANeighbour() {
        rig.connect(1, Samples.pieces(99, 100));
        rig.receive(1, Signal.UNCHOKE);
        assertThat(rig.requested(1)).containsExactly(99);

        rig.engine.onOriginAnswer(0, first.piece(), new OriginAnswer.Piece(99));
        assertThat(rig.sent(1, PeerMessage.Cancel.class)).containsExactly(new PeerMessage.Cancel(99));
        assertThat(rig.take(Command.AskOrigin.class)).isEmpty();
        rig.engine.onPieceFromOrigin(0, 99);

        assertThat(rig.askedOfOrigin(Reason.SEED)).hasSize(1);
    }
}
