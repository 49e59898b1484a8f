package dev.headwater.swarm.engine.internal.origin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.EngineFixture;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.origin.Standing;
import dev.headwater.swarm.policy.Policy;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a peer does when the origin has no free slot, or chooses the piece itself. */
class OriginWaitTest {
    private final EngineFixture fixture =
            new EngineFixture(Policy.RPNP).at(0, false).joined();
    private final Command.AskOrigin first =
            fixture.take(Command.AskOrigin.class).get(0);

    @Test
    void aRequestSaysHowThePeerStandsAndWhatElseItWouldTake() {
        assertThat(first.reason()).isEqualTo(Reason.SEED);
        assertThat(first.peer())
                .isEqualTo(new PeerState(
                        Samples.peerId(EngineFixture.SELF),
                        6881,
                        true,
                        Standing.EMPTY,
                        false,
                        Samples.pieces(0, EngineFixture.PIECES)));
    }

    @Test
    void aWaitFreesThePieceForTheNeighboursAndEndsInAFreshRequest() {
        fixture.connect(1, Samples.pieces(first.piece(), first.piece() + 1));
        fixture.receive(1, Signal.UNCHOKE);
        assertThat(fixture.requested(1)).isEmpty();

        fixture.engine.onOriginAnswer(0, first.piece(), new OriginAnswer.Wait(8000));
        assertThat(fixture.requested(1)).containsExactly(first.piece());
        fixture.pass(7999);
        assertThat(fixture.take(Command.AskOrigin.class)).isEmpty();
        fixture.pass(1);

        assertThat(fixture.askedOfOrigin(Reason.SEED)).hasSize(1).doesNotContain(first.piece());
    }

    @Test
    void aCallCutsTheWaitShort() {
        fixture.engine.onOriginAnswer(0, first.piece(), new OriginAnswer.Wait(8000));

        fixture.engine.onOriginCall(0);

        assertThat(fixture.askedOfOrigin(Reason.SEED)).hasSize(1);
    }

    @Test
    void aWaitWhoseServerHasGoneEndsSoonAndLaterEachTimeItHappensAgain() {
        int piece = first.piece();
        for (long pauseMillis : List.of(100L, 200L, 400L)) {
            fixture.engine.onOriginAnswer(fixture.now, piece, new OriginAnswer.Wait(8000));
            fixture.engine.onOriginWaitEnded(fixture.now);
            fixture.pass(pauseMillis - 1);
            assertThat(fixture.take(Command.AskOrigin.class)).isEmpty();
            fixture.pass(1);
            List<Integer> asked = fixture.askedOfOrigin(Reason.SEED);
            assertThat(asked).hasSize(1);
            piece = asked.get(0);
        }
    }

    @Test
    void theEndOfAWaitThatANewerOneHasReplacedChangesNothing() {
        fixture.engine.onOriginAnswer(0, first.piece(), new OriginAnswer.Wait(8000));
        fixture.engine.onOriginAnswer(0, first.piece(), new OriginAnswer.Wait(8000));
        fixture.engine.onOriginWaitEnded(0);
        fixture.pass(7999);

        assertThat(fixture.take(Command.AskOrigin.class)).isEmpty();
    }

    @Test
    void aPeerWhoseBufferRunsLowSaysSoAtOnce() {
        fixture.holding(0, 15).at(0, true);
        fixture.engine.onOriginAnswer(0, first.piece(), new OriginAnswer.Wait(60_000));
        for (List<Command.AskOrigin> asks = fixture.take(Command.AskOrigin.class);
                !asks.isEmpty();
                asks = fixture.take(Command.AskOrigin.class)) {
            asks.forEach(ask -> fixture.engine.onOriginAnswer(0, ask.piece(), new OriginAnswer.Wait(60_000)));
        }

        fixture.pass(9999);
        assertThat(fixture.take(Command.AskOrigin.class)).isEmpty();
        fixture.pass(1);

        assertThat(fixture.take(Command.AskOrigin.class))
                .extracting(ask -> ask.peer().standing())
                .containsExactly(Standing.LOW_BUFFER);
    }

    @Test
    void thePieceThatTheOriginChoosesIsNoLongerAskedOfANeighbour() {
        fixture.connect(1, Samples.pieces(99, 100));
        fixture.receive(1, Signal.UNCHOKE);
        assertThat(fixture.requested(1)).containsExactly(99);

        fixture.engine.onOriginAnswer(0, first.piece(), new OriginAnswer.Piece(99));
        assertThat(fixture.sent(1, PeerMessage.Cancel.class)).containsExactly(new PeerMessage.Cancel(99));
        assertThat(fixture.take(Command.AskOrigin.class)).isEmpty();
        fixture.engine.onPieceFromOrigin(0, 99);

        assertThat(fixture.askedOfOrigin(Reason.SEED)).hasSize(1);
    }
}
