package dev.headwater.swarm.engine.internal.origin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.EngineFixture;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What an adaptive peer requests from the origin. */
class AdaptiveOriginTest {
    private final EngineFixture fixture = new EngineFixture(Policy.ADAPTIVE).joined();

    @Test
    void aLoneViewerFetchesWhatItsPlayerAsksForAndNothingMore() {
        fixture.playing().pass(60_000);
        assertThat(fixture.take(Command.AskOrigin.class)).isEmpty();

        fixture.read(2);
        assertThat(fixture.take(Command.AskOrigin.class))
                .extracting(Command.AskOrigin::piece)
                .containsExactly(2);
    }

    @Test
    void eachNeighbourLengthensTheListAndWhatOneHoldsIsLeftOut() {
        fixture.playing().connect(1, Samples.pieces(2, 4));
        fixture.engine.onOriginFailure(fixture.now, 2);
        fixture.take(Command.AskOrigin.class);
        fixture.pass(100);
        assertThat(listed()).isEqualTo(Samples.pieces(4, 11));

        refer(4, 200);
        fixture.connect(2, new BitSet());
        fixture.pass(200);
        assertThat(listed()).isEqualTo(Samples.pieces(4, 21));
    }

    @Test
    void aReferralIsDialledAndWaitedOutUnlessEveryListedPieceTurnsUp() {
        withNeighbours(3);
        BitSet first = listed();
        refer(10, 5000, Samples.address(77));
        fixture.pass(1500);
        assertThat(fixture.take(Command.Dial.class)).containsExactly(new Command.Dial(Samples.address(77)));
        assertThat(fixture.take(Command.AskOrigin.class)).isEmpty();

        fixture.connect(77, first);
        assertThat(listed().nextSetBit(0)).isEqualTo(first.length());
    }

    @Test
    void aDeadReferralEndsInAnOriginRequestBeforeTheDeadline() {
        withNeighbours(2);
        listed();
        refer(10, 60_000, Samples.address(77));
        fixture.engine.onDialFailure(fixture.now, Samples.address(77));

        fixture.pass(8_900);
        assertThat(fixture.askedOfOrigin(Reason.DEADLINE)).isEmpty();
        fixture.pass(200);
        assertThat(fixture.askedOfOrigin(Reason.DEADLINE)).containsExactly(10);
    }

    @Test
    void aPeerWhoseLastTwoPiecesNobodyHasTakenLeavesTheNextToOthers() {
        fixture.holding(10, 20);
        withNeighbours(5);
        for (int piece = 20; piece < 22; piece++) {
            assertThat(listed().nextSetBit(0)).isEqualTo(piece);
            fixture.engine.onOriginAnswer(fixture.now, piece, new OriginAnswer.Piece(piece));
            fixture.engine.onPieceFromOrigin(fixture.now, piece);
        }
        assertThat(fixture.take(Command.AskOrigin.class)).isEmpty();

        fixture.receive(1, new PeerMessage.Have(20));
        fixture.engine.onWakeUp(fixture.now);
        assertThat(listed().nextSetBit(0)).isEqualTo(22);
    }

    @Test
    void aPlayerThatPlainHttpHasStartedFallsBackOnTheOriginThoughItIsScarce() {
        EngineFixture viewer = new EngineFixture(Policy.ADAPTIVE, 1, List.of(EngineFixture.track(0, 100)), 10);
        viewer.engine.onTrackerReply(0, new AnnounceReply(3600, 0, 100, List.of(Samples.address(1))));
        viewer.read(0);
        assertThat(viewer.askedOfOrigin(Reason.STARTUP)).isEmpty();

        viewer.engine.onPlaybackBegun(0);
        assertThat(viewer.askedOfOrigin(Reason.STARTUP)).containsExactly(0);
    }

    /** The viewer holds the first ten seconds, and its neighbours hold nothing. */
    private void withNeighbours(int count) {
        IntStream.rangeClosed(1, count).forEach(link -> fixture.connect(link, new BitSet()));
        fixture.holding(0, 10).at(0, true);
    }

    private BitSet listed() {
        List<Command.AskOrigin> asked = fixture.take(Command.AskOrigin.class);
        assertThat(asked).extracting(Command.AskOrigin::reason).containsExactly(Reason.MISSING);
        return asked.get(0).peer().candidates();
    }

    private void refer(int piece, long millis, PeerAddress... holders) {
        fixture.engine.onOriginAnswer(fixture.now, piece, new OriginAnswer.Referral(List.of(holders), millis));
    }
}
