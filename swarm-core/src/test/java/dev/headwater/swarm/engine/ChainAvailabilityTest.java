package dev.headwater.swarm.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.message.PeerMessage.ChainQuery;
import dev.headwater.swarm.message.PeerMessage.ChainReply;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerId;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ChainAvailabilityTest {
    private static final PeerId SELF = Samples.peerId(Rig.SELF);
    private static final PeerId FAR = Samples.peerId(99);

    private final Rig rig = new Rig(Policy.SMPR, "cpa-ttl=3", "cpa-interval=10s", "smpr-threshold=0.1").playing();

    @BeforeEach
    void connect() {
        rig.connect(1, Samples.pieces(10, 11));
        rig.connect(2, Samples.pieces(20, 21));
        rig.joined();
    }

    @Test
    void queriesGoOutEachIntervalWithARisingSequence() {
        rig.pass(25_000);

        assertThat(rig.sent(1, ChainQuery.class))
                .containsExactly(new ChainQuery(SELF, 1, 3), new ChainQuery(SELF, 2, 3), new ChainQuery(SELF, 3, 3));
    }

    @Test
    void aReplyHasThisPeersPiecesItsNeighboursAndWhatItHasHeard() {
        hear(30, 120_000);

        assertThat(answerToQuery(1).stream()).containsExactly(0, 1, 10, 20, 30);
    }

    @Test
    void aQueryIsAnsweredOnceAndForwardedWithOneHopLess() {
        rig.sent(2, ChainQuery.class);

        rig.receive(1, new ChainQuery(FAR, 7, 2));
        rig.receive(2, new ChainQuery(FAR, 7, 2));
        rig.receive(2, new ChainQuery(FAR, 6, 2));
        rig.receive(1, new ChainQuery(FAR, 8, 1));

        assertThat(rig.sent(1, ChainReply.class))
                .extracting(ChainReply::sequence)
                .containsExactly(7, 8);
        assertThat(rig.sent(2, ChainReply.class)).isEmpty();
        assertThat(rig.sent(2, ChainQuery.class)).containsExactly(new ChainQuery(FAR, 7, 1));
    }

    @Test
    void aLinkThatMakesUpQueriesGetsSoManyAnswersEachIntervalAndTheOthersStillGetTheirs() {
        int allowance = 4 * 30 * 30;

        IntStream.range(0, 2 * allowance).forEach(sequence -> rig.receive(1, new ChainQuery(FAR, sequence, 1)));
        rig.receive(2, new ChainQuery(FAR, 2 * allowance, 1));

        assertThat(rig.sent(1, ChainReply.class)).hasSize(allowance);
        assertThat(rig.sent(2, ChainReply.class)).hasSize(1);
        rig.pass(10_000);
        rig.receive(1, new ChainQuery(FAR, 3 * allowance, 1));
        assertThat(rig.sent(1, ChainReply.class)).hasSize(1);
    }

    @Test
    void aLaterCopyWithMoreHopsLeftGoesOnButNoFurtherThanTheTitlesTtl() {
        rig.sent(1, ChainQuery.class);

        rig.receive(1, new ChainQuery(FAR, 7, 1));
        rig.receive(2, new ChainQuery(FAR, 7, 1000));

        assertThat(rig.sent(1, ChainQuery.class)).containsExactly(new ChainQuery(FAR, 7, 2));
        assertThat(rig.status().queriesAnswered()).isOne();
    }

    @Test
    void aReplyGoesBackTheWayThatItsQueryCame() {
        rig.receive(1, new ChainQuery(FAR, 7, 2));
        rig.sent(1, ChainReply.class);
        ChainReply reply = new ChainReply(FAR, 7, Samples.peerId(2), Samples.pieces(0, 5), 1000);

        rig.receive(2, reply);
        rig.receive(2, new ChainReply(FAR, 6, Samples.peerId(2), Samples.pieces(0, 5), 1000));

        assertThat(rig.sent(1, ChainReply.class)).containsExactly(reply);
    }

    @Test
    void hearsayIsForgottenWhenItsSourceForgetsIt() {
        hear(30, 4000);

        rig.pass(3000);
        rig.receive(1, new ChainQuery(FAR, 1, 1));
        assertThat(rig.sent(1, ChainReply.class))
                .singleElement()
                .matches(reply -> reply.pieces().get(30) && reply.lifeMillis() == 1000);
        rig.pass(1000);

        assertThat(answerToQuery(2).get(30)).isFalse();
    }

    @Test
    void aLargeNetworkSendsNoQueriesAsksForNoMissingPieceAndAnswersWithItsOwnView() {
        hear(30, 120_000);
        rig.sent(1, ChainQuery.class);

        rig.engine.onTrackerReply(
                0,
                new AnnounceReply(
                        3600,
                        0,
                        0,
                        IntStream.range(1, 20).mapToObj(Samples::address).toList()));
        rig.engine.onPieceFromPeer(0, 1, 10);
        rig.engine.onPieceFromPeer(0, 2, 20);
        rig.pass(25_000);

        assertThat(rig.status().mode()).isEqualTo(Mode.LARGE_NETWORK);
        assertThat(rig.sent(1, ChainQuery.class)).isEmpty();
        assertThat(rig.askedOfOrigin(Reason.MISSING)).isEmpty();
        assertThat(answerToQuery(1).stream()).containsExactly(0, 1, 10, 20);
    }

    private void hear(int piece, int lifeMillis) {
        rig.receive(2, new ChainReply(SELF, 1, Samples.peerId(2), Samples.pieces(piece, piece + 1), lifeMillis));
    }

    private BitSet answerToQuery(int sequence) {
        rig.receive(1, new ChainQuery(FAR, sequence, 1));
        return rig.sent(1, ChainReply.class).get(0).pieces();
    }

    @Test
    void aRefreshDoesNotMakePiecesLookMissingBeforeTheNextQueryIsAnswered() {
        rig.receive(2, new ChainReply(SELF, 1, Samples.peerId(2), Samples.pieces(0, Rig.PIECES), 500));
        List.of(2, 3, 4, 10, 20).forEach(piece -> rig.engine.onPieceFromOrigin(0, piece));

        rig.pass(12_999);
        assertThat(rig.askedOfOrigin(Reason.MISSING)).isEmpty();
        rig.pass(1);

        assertThat(rig.askedOfOrigin(Reason.MISSING)).hasSize(1);
    }

    @Test
    void aNeighbourWhoseHelloComesJustAfterTheFirstQueryStillGetsIt() {
        rig.connect(3, new BitSet());
        rig.pass(5000);
        rig.connect(4, new BitSet());

        assertThat(rig.sent(3, ChainQuery.class)).containsExactly(new ChainQuery(SELF, 1, 3));
        assertThat(rig.sent(4, ChainQuery.class)).isEmpty();
    }
}
