package dev.headwater.swarm.engine.internal.availability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.engine.EngineFixture;
import dev.headwater.swarm.engine.Mode;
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
    private static final PeerId SELF = Samples.peerId(EngineFixture.SELF);
    private static final PeerId FAR = Samples.peerId(99);

    private final EngineFixture fixture =
            new EngineFixture(Policy.SMPR, "cpa-ttl=3", "cpa-interval=10s", "smpr-threshold=0.1").playing();

    @BeforeEach
    void connect() {
        fixture.connect(1, Samples.pieces(10, 11));
        fixture.connect(2, Samples.pieces(20, 21));
        fixture.joined();
    }

    @Test
    void queriesGoOutEachIntervalWithARisingSequence() {
        fixture.pass(25_000);

        assertThat(fixture.sent(1, ChainQuery.class))
                .containsExactly(new ChainQuery(SELF, 1, 3), new ChainQuery(SELF, 2, 3), new ChainQuery(SELF, 3, 3));
    }

    @Test
    void aReplyHasThisPeersPiecesItsNeighboursAndWhatItHasHeard() {
        hear(30, 120_000);

        assertThat(answerToQuery(1).stream()).containsExactly(0, 1, 10, 20, 30);
    }

    @Test
    void aQueryIsAnsweredOnceAndForwardedWithOneHopLess() {
        fixture.sent(2, ChainQuery.class);

        fixture.receive(1, new ChainQuery(FAR, 7, 2));
        fixture.receive(2, new ChainQuery(FAR, 7, 2));
        fixture.receive(2, new ChainQuery(FAR, 6, 2));
        fixture.receive(1, new ChainQuery(FAR, 8, 1));

        assertThat(fixture.sent(1, ChainReply.class))
                .extracting(ChainReply::sequence)
                .containsExactly(7, 8);
        assertThat(fixture.sent(2, ChainReply.class)).isEmpty();
        assertThat(fixture.sent(2, ChainQuery.class)).containsExactly(new ChainQuery(FAR, 7, 1));
    }

    @Test
    void aLinkThatMakesUpQueriesGetsSoManyAnswersEachIntervalAndTheOthersStillGetTheirs() {
        int allowance = 4 * 30 * 30;

        IntStream.range(0, 2 * allowance).forEach(sequence -> fixture.receive(1, new ChainQuery(FAR, sequence, 1)));
        fixture.receive(2, new ChainQuery(FAR, 2 * allowance, 1));

        assertThat(fixture.sent(1, ChainReply.class)).hasSize(allowance);
        assertThat(fixture.sent(2, ChainReply.class)).hasSize(1);
        fixture.pass(10_000);
        fixture.receive(1, new ChainQuery(FAR, 3 * allowance, 1));
        assertThat(fixture.sent(1, ChainReply.class)).hasSize(1);
    }

    @Test
    void aLaterCopyWithMoreHopsLeftGoesOnButNoFurtherThanTheTitlesTtl() {
        fixture.sent(1, ChainQuery.class);

        fixture.receive(1, new ChainQuery(FAR, 7, 1));
        fixture.receive(2, new ChainQuery(FAR, 7, 1000));

        assertThat(fixture.sent(1, ChainQuery.class)).containsExactly(new ChainQuery(FAR, 7, 2));
        assertThat(fixture.status().queriesAnswered()).isOne();
    }

    @Test
    void aReplyGoesBackTheWayThatItsQueryCame() {
        fixture.receive(1, new ChainQuery(FAR, 7, 2));
        fixture.sent(1, ChainReply.class);
        ChainReply reply = new ChainReply(FAR, 7, Samples.peerId(2), Samples.pieces(0, 5), 1000);

        fixture.receive(2, reply);
        fixture.receive(2, new ChainReply(FAR, 6, Samples.peerId(2), Samples.pieces(0, 5), 1000));

        assertThat(fixture.sent(1, ChainReply.class)).containsExactly(reply);
    }

    @Test
    void aPieceHeardOfIsForgottenWhenItsSourceForgetsIt() {
        hear(30, 4000);

        fixture.pass(3000);
        fixture.receive(1, new ChainQuery(FAR, 1, 1));
        assertThat(fixture.sent(1, ChainReply.class))
                .singleElement()
                .matches(reply -> reply.pieces().get(30) && reply.lifeMillis() == 1000);
        fixture.pass(1000);

        assertThat(answerToQuery(2).get(30)).isFalse();
    }

    @Test
    void aLargeNetworkSendsNoQueriesAsksForNoMissingPieceAndAnswersWithItsOwnView() {
        hear(30, 120_000);
        fixture.sent(1, ChainQuery.class);

        fixture.engine.onTrackerReply(
                0,
                new AnnounceReply(
                        3600,
                        0,
                        0,
                        IntStream.range(1, 20).mapToObj(Samples::address).toList()));
        fixture.engine.onPieceFromPeer(0, 1, 10);
        fixture.engine.onPieceFromPeer(0, 2, 20);
        fixture.pass(25_000);

        assertThat(fixture.status().mode()).isEqualTo(Mode.LARGE_NETWORK);
        assertThat(fixture.sent(1, ChainQuery.class)).isEmpty();
        assertThat(fixture.askedOfOrigin(Reason.MISSING)).isEmpty();
        assertThat(answerToQuery(1).stream()).containsExactly(0, 1, 10, 20);
    }

    private void hear(int piece, int lifeMillis) {
        fixture.receive(2, new ChainReply(SELF, 1, Samples.peerId(2), Samples.pieces(piece, piece + 1), lifeMillis));
    }

    private BitSet answerToQuery(int sequence) {
        fixture.receive(1, new ChainQuery(FAR, sequence, 1));
        return fixture.sent(1, ChainReply.class).get(0).pieces();
    }

    @Test
    void aRefreshDoesNotMakePiecesLookMissingBeforeTheNextQueryIsAnswered() {
        fixture.receive(2, new ChainReply(SELF, 1, Samples.peerId(2), Samples.pieces(0, EngineFixture.PIECES), 500));
        List.of(2, 3, 4, 10, 20).forEach(piece -> fixture.engine.onPieceFromOrigin(0, piece));

        fixture.pass(12_999);
        assertThat(fixture.askedOfOrigin(Reason.MISSING)).isEmpty();
        fixture.pass(1);

        assertThat(fixture.askedOfOrigin(Reason.MISSING)).hasSize(1);
    }

    @Test
    void aNeighbourWhoseHelloComesJustAfterTheFirstQueryStillGetsIt() {
        fixture.connect(3, new BitSet());
        fixture.pass(5000);
        fixture.connect(4, new BitSet());

        assertThat(fixture.sent(3, ChainQuery.class)).containsExactly(new ChainQuery(SELF, 1, 3));
        assertThat(fixture.sent(4, ChainQuery.class)).isEmpty();
    }
}
