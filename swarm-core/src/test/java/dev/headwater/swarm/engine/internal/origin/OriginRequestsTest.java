package dev.headwater.swarm.engine.internal.origin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.EngineFixture;
import dev.headwater.swarm.engine.EngineStatus;
import dev.headwater.swarm.engine.Read;
import dev.headwater.swarm.engine.internal.discovery.PeerDiscovery;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.policy.Policy;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class OriginRequestsTest {
    @Test
    void theFirstFrameDoesNotWaitForTheTracker() {
        EngineFixture fixture = new EngineFixture(Policy.SMPR);

        fixture.read(0);

        assertThat(fixture.take(Command.AskOrigin.class))
                .extracting(OriginRequestsTest::summary)
                .containsExactly("0 STARTUP 0", "1 STARTUP 1000");
    }

    @Test
    void theOriginIsAskedWhenTheTimeLeftIsTheMarginPlusTheDownload() {
        EngineFixture fixture = new EngineFixture(Policy.BITOS).joined().playing();

        fixture.pass(899);
        assertThat(fixture.take(Command.AskOrigin.class)).isEmpty();
        fixture.pass(51);

        assertThat(fixture.take(Command.AskOrigin.class))
                .extracting(OriginRequestsTest::summary)
                .containsExactly("2 DEADLINE 1100");
    }

    @Test
    void aPieceThatAPeerIsSlowWithComesFromTheOriginAndIsThenCancelled() {
        EngineFixture fixture = new EngineFixture(Policy.BITOS).joined().playing();
        fixture.connect(1, Samples.pieces(2, 3));
        fixture.receive(1, Signal.UNCHOKE);
        assertThat(fixture.requested(1)).containsExactly(2);

        fixture.pass(1000);
        assertThat(fixture.askedOfOrigin(Reason.DEADLINE)).containsExactly(2);
        fixture.engine.onPieceFromOrigin(fixture.now, 2);

        assertThat(fixture.sent(1, PeerMessage.Cancel.class)).containsExactly(new PeerMessage.Cancel(2));
    }

    @Test
    void aPausedPlayerStopsThePlayheadWithoutAStall() {
        EngineFixture fixture = new EngineFixture(Policy.BITOS).joined().playing();

        fixture.pass(20_000);

        assertThat(fixture.status())
                .extracting(EngineStatus::positionMillis, EngineStatus::stalledMillis)
                .containsExactly(2000L, 0L);
        assertThat(fixture.askedOfOrigin(Reason.DEADLINE)).containsExactly(2, 3);
    }

    @Test
    void waitingForAPiecePastItsTimeIsAStall() {
        EngineFixture fixture = new EngineFixture(Policy.BITOS).joined().playing();
        fixture.read(2);

        fixture.pass(2700);

        assertThat(fixture.status().stalledMillis()).isEqualTo(700);
    }

    @Test
    void aSeekMovesTheDeadlinesAndTheWantedPiecesAtOnce() {
        EngineFixture fixture = new EngineFixture(Policy.BITOS).joined().playing();
        fixture.connect(1, Samples.pieces(0, 50));
        fixture.pass(100);

        fixture.read(60);

        assertThat(fixture.askedOfOrigin(Reason.STARTUP)).containsExactly(60, 61);
        assertThat(fixture.sent(1, Signal.class)).containsExactly(Signal.INTERESTED, Signal.NOT_INTERESTED);
    }

    @Test
    void aReadThatStartsMidPieceIsTimedByTheNextPiece() {
        EngineFixture fixture = new EngineFixture(Policy.BITOS).joined();

        fixture.engine.onRead(0, 1, new Read(40, 45, true));

        assertThat(fixture.status().positionMillis()).isEqualTo(41_000);
    }

    @Test
    void aLoneReaderIsServedAsFastAsItReads() {
        EngineFixture fixture = new EngineFixture(Policy.BITOS).joined().playing();

        for (int piece = 2; piece < EngineFixture.PIECES; piece++) {
            fixture.read(piece);
            assertThat(fixture.askedOfOrigin(Reason.READER)).containsExactly(piece);
            fixture.engine.onPieceFromOrigin(fixture.now, piece);
        }
    }

    @Test
    void aReaderWaitsForPeersOnceAndIsThenServedByTheOrigin() {
        EngineFixture fixture = new EngineFixture(Policy.BITOS).joined().playing();
        fixture.connect(1, Samples.pieces(0, EngineFixture.PIECES));
        for (int piece = 2; piece < 30; piece++) {
            fixture.engine.onPieceFromOrigin(fixture.now, piece);
            fixture.read(piece);
        }

        fixture.read(30);
        fixture.pass(4999);
        assertThat(fixture.take(Command.AskOrigin.class)).isEmpty();
        fixture.pass(1);
        assertThat(fixture.askedOfOrigin(Reason.READER)).containsExactly(30);
        fixture.engine.onPieceFromOrigin(fixture.now, 30);
        fixture.read(31);

        assertThat(fixture.askedOfOrigin(Reason.READER)).containsExactly(31);
    }

    @Test
    void aReaderWhosePeersBringTwiceRealTimeNeverTurnsToTheOrigin() {
        EngineFixture fixture = new EngineFixture(Policy.BITOS).joined().playing();
        fixture.connect(1, Samples.pieces(0, EngineFixture.PIECES));

        for (int piece = 2; piece < EngineFixture.PIECES; piece++) {
            fixture.read(piece);
            fixture.pass(500);
            fixture.engine.onPieceFromPeer(fixture.now, 1, piece);
        }

        assertThat(fixture.take(Command.AskOrigin.class)).isEmpty();
    }

    @Test
    void aFailingOriginIsAskedAgainLessAndLessOften() {
        EngineFixture fixture = new EngineFixture(Policy.BITOS, "rescue-margin=0");
        fixture.read(0);

        for (long wait : List.of(100L, 200L, 400L)) {
            assertThat(fixture.askedOfOrigin(Reason.STARTUP)).containsExactly(0);
            fixture.engine.onOriginFailure(fixture.now, 0);
            fixture.pass(wait - 1);
            assertThat(fixture.askedOfOrigin(Reason.STARTUP)).isEmpty();
            fixture.pass(1);
        }
    }

    @Test
    void originOnlyHasNoTrackerAndNoNeighbours() {
        EngineFixture fixture = new EngineFixture(Policy.ORIGIN_ONLY);

        fixture.connect(1, Samples.pieces(0, EngineFixture.PIECES));

        assertThat(fixture.take(Command.class)).containsExactly(new Command.Disconnect(1));
    }

    @Test
    void bassFetchesInOrderAndSkipsWhatANeighbourHolds() {
        EngineFixture fixture = new EngineFixture(Policy.BASS).playing();
        fixture.connect(1, Samples.pieces(3, 6));
        fixture.joined();

        assertThat(fixture.askedOfOrigin(Reason.MISSING)).containsExactly(2);
        fixture.engine.onPieceFromOrigin(fixture.now, 2);

        assertThat(fixture.askedOfOrigin(Reason.MISSING)).containsExactly(6);
    }

    @Test
    void aMissingPieceIsAskedForOnlyOnceTheNeighboursHaveNothingWanted() {
        EngineFixture fixture = new EngineFixture(Policy.MPR).playing();
        fixture.connect(1, Samples.pieces(50, 51));
        fixture.joined();
        assertThat(fixture.askedOfOrigin(Reason.MISSING)).isEmpty();
        BitSet heardOf = Samples.pieces(0, EngineFixture.PIECES);
        heardOf.clear(77);
        fixture.receive(
                1,
                new PeerMessage.ChainReply(Samples.peerId(EngineFixture.SELF), 1, Samples.peerId(1), heardOf, 60_000));

        fixture.engine.onPieceFromPeer(fixture.now, 1, 50);
        assertThat(fixture.askedOfOrigin(Reason.MISSING)).containsExactly(77);
        fixture.engine.onPieceFromOrigin(fixture.now, 77);

        assertThat(fixture.askedOfOrigin(Reason.MISSING)).isEmpty();
    }

    @Test
    void aSilentTrackerHoldsBackPrefetchForTwoSecondsOnly() {
        EngineFixture fixture = new EngineFixture(Policy.MPR, "rescue-margin=0").playing();
        fixture.engine.onPieceFromOrigin(0, 2);

        fixture.pass(PeerDiscovery.JOIN_MILLIS - 1);
        assertThat(fixture.askedOfOrigin(Reason.MISSING)).isEmpty();
        fixture.pass(1);

        assertThat(fixture.askedOfOrigin(Reason.MISSING)).hasSize(1);
    }

    @Test
    void prefetchKeepsToTheTrackInUseAndToTheLookAhead() {
        EngineFixture fixture = new EngineFixture(
                        Policy.MPR,
                        1,
                        List.of(EngineFixture.track(0, 100), EngineFixture.track(100, 100)),
                        "look-ahead=9s")
                .joined();
        Set<Integer> fetched = new TreeSet<>();

        fixture.read(100);
        for (List<Command.AskOrigin> asks = fixture.take(Command.AskOrigin.class);
                !asks.isEmpty();
                asks = fixture.take(Command.AskOrigin.class)) {
            asks.forEach(ask -> fixture.engine.onPieceFromOrigin(fixture.now, ask.piece()));
            asks.forEach(ask -> assertThat(fetched.add(ask.piece())).isTrue());
        }

        assertThat(fetched)
                .containsExactlyElementsOf(IntStream.range(100, 110).boxed().toList());
    }

    @Test
    void anEvictedPieceIsNotFetchedAgainUntilAReaderWaitsForIt() {
        EngineFixture fixture = new EngineFixture(Policy.BASS, "look-ahead=2s").playing();
        fixture.engine.onPieceFromOrigin(0, 2);
        fixture.engine.onPieceFromOrigin(0, 3);
        fixture.joined();

        fixture.engine.onPieceLost(0, 3);
        assertThat(fixture.take(Command.AskOrigin.class)).isEmpty();
        fixture.read(3);

        assertThat(fixture.askedOfOrigin(Reason.READER)).containsExactly(3);
    }

    @Test
    void readingAFilmsSubtitlesDoesNotHideALaterSeek() {
        EngineFixture fixture = new EngineFixture(
                        Policy.BITOS, 1, List.of(EngineFixture.track(0, 100), EngineFixture.track(100, 1)))
                .joined()
                .playing();
        fixture.engine.onRead(0, 2, new Read(100, 100, false));
        fixture.engine.onPieceFromOrigin(0, 100);

        fixture.read(60);

        assertThat(fixture.askedOfOrigin(Reason.STARTUP)).containsExactly(100, 60, 61);
    }

    @Test
    void piecesFromFarAheadAddNothingToTheWaitBudget() {
        EngineFixture fixture = new EngineFixture(Policy.BITOS, "reader-patience=1s", "rescue-margin=0")
                .joined()
                .playing();
        fixture.connect(1, Samples.pieces(50, EngineFixture.PIECES));
        fixture.read(2);

        for (int piece = 50; piece < 60; piece++) {
            fixture.engine.onPieceFromPeer(fixture.now, 1, piece);
            fixture.pass(100);
        }

        assertThat(fixture.askedOfOrigin(Reason.READER)).containsExactly(2);
    }

    @Test
    void prefetchShrinksWithTheStoresRoom() {
        EngineFixture fixture = new EngineFixture(Policy.BITOS).joined().playing();
        fixture.connect(1, Samples.pieces(20, 30));

        fixture.engine.onRoomAhead(10);
        fixture.read(1);

        assertThat(fixture.sent(1, Signal.class)).containsExactly(Signal.INTERESTED, Signal.NOT_INTERESTED);
    }

    private static String summary(Command.AskOrigin ask) {
        return ask.piece() + " " + ask.reason() + " " + ask.timeLeftMillis();
    }
}
