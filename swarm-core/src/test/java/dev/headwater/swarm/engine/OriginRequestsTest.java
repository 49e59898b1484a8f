package dev.headwater.swarm.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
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
        Rig rig = new Rig(Policy.SMPR);

        rig.read(0);

        assertThat(rig.take(Command.AskOrigin.class))
                .extracting(OriginRequestsTest::gist)
                .containsExactly("0 STARTUP 0", "1 STARTUP 1000");
    }

    @Test
    void aPieceIsRescuedWhenItsTimeLeftIsTheMarginPlusItsDownload() {
        Rig rig = new Rig(Policy.BITOS).joined().playing();

        rig.pass(899);
        assertThat(rig.take(Command.AskOrigin.class)).isEmpty();
        rig.pass(51);

        assertThat(rig.take(Command.AskOrigin.class))
                .extracting(OriginRequestsTest::gist)
                .containsExactly("2 DEADLINE 1100");
    }

    @Test
    void aPieceThatAPeerIsSlowWithIsRescuedAndThenCancelled() {
        Rig rig = new Rig(Policy.BITOS).joined().playing();
        rig.connect(1, Samples.pieces(2, 3));
        rig.receive(1, Signal.UNCHOKE);
        assertThat(rig.requested(1)).containsExactly(2);

        rig.pass(1000);
        assertThat(rig.askedOfOrigin(Reason.DEADLINE)).containsExactly(2);
        rig.engine.onPieceFromOrigin(rig.now, 2);

        assertThat(rig.sent(1, PeerMessage.Cancel.class)).containsExactly(new PeerMessage.Cancel(2));
    }

    @Test
    void aPausedPlayerStopsThePlayheadWithoutAStall() {
        Rig rig = new Rig(Policy.BITOS).joined().playing();

        rig.pass(20_000);

        assertThat(rig.status())
                .extracting(EngineStatus::positionMillis, EngineStatus::stalledMillis)
                .containsExactly(2000L, 0L);
        assertThat(rig.askedOfOrigin(Reason.DEADLINE)).containsExactly(2, 3);
    }

    @Test
    void waitingForAPiecePastItsTimeIsAStall() {
        Rig rig = new Rig(Policy.BITOS).joined().playing();
        rig.read(2);

        rig.pass(2700);

        assertThat(rig.status().stalledMillis()).isEqualTo(700);
    }

    @Test
    void aSeekMovesTheDeadlinesAndTheWantsAtOnce() {
        Rig rig = new Rig(Policy.BITOS).joined().playing();
        rig.connect(1, Samples.pieces(0, 50));
        rig.pass(100);

        rig.read(60);

        assertThat(rig.askedOfOrigin(Reason.STARTUP)).containsExactly(60, 61);
        assertThat(rig.sent(1, Signal.class)).containsExactly(Signal.INTERESTED, Signal.NOT_INTERESTED);
    }

    @Test
    void aReadThatStartsMidPieceIsTimedByTheNextPiece() {
        Rig rig = new Rig(Policy.BITOS).joined();

        rig.engine.onRead(0, 1, new Read(40, 45, true));

        assertThat(rig.status().positionMillis()).isEqualTo(41_000);
    }

    @Test
    void aLoneReaderIsServedAsFastAsItReads() {
        Rig rig = new Rig(Policy.BITOS).joined().playing();

        for (int piece = 2; piece < Rig.PIECES; piece++) {
            rig.read(piece);
            assertThat(rig.askedOfOrigin(Reason.READER)).containsExactly(piece);
            rig.engine.onPieceFromOrigin(rig.now, piece);
        }
    }

    @Test
    void aReaderWaitsForPeersOnceAndIsThenServedByTheOrigin() {
        Rig rig = new Rig(Policy.BITOS).joined().playing();
        rig.connect(1, Samples.pieces(0, Rig.PIECES));
        for (int piece = 2; piece < 30; piece++) {
            rig.engine.onPieceFromOrigin(rig.now, piece);
            rig.read(piece);
        }

        rig.read(30);
        rig.pass(4999);
        assertThat(rig.take(Command.AskOrigin.class)).isEmpty();
        rig.pass(1);
        assertThat(rig.askedOfOrigin(Reason.READER)).containsExactly(30);
        rig.engine.onPieceFromOrigin(rig.now, 30);
        rig.read(31);

        assertThat(rig.askedOfOrigin(Reason.READER)).containsExactly(31);
    }

    @Test
    void aReaderWhosePeersBringTwiceRealTimeNeverTurnsToTheOrigin() {
        Rig rig = new Rig(Policy.BITOS).joined().playing();
        rig.connect(1, Samples.pieces(0, Rig.PIECES));

        for (int piece = 2; piece < Rig.PIECES; piece++) {
            rig.read(piece);
            rig.pass(500);
            rig.engine.onPieceFromPeer(rig.now, 1, piece);
        }

        assertThat(rig.take(Command.AskOrigin.class)).isEmpty();
    }

    @Test
    void aFailingOriginIsAskedAgainLessAndLessOften() {
        Rig rig = new Rig(Policy.BITOS, "rescue-margin=0");
        rig.read(0);

        for (long wait : List.of(100L, 200L, 400L)) {
            assertThat(rig.askedOfOrigin(Reason.STARTUP)).containsExactly(0);
            rig.engine.onOriginFailure(rig.now, 0);
            rig.pass(wait - 1);
            assertThat(rig.askedOfOrigin(Reason.STARTUP)).isEmpty();
            rig.pass(1);
        }
    }

    @Test
    void originOnlyHasNoTrackerAndNoNeighbours() {
        Rig rig = new Rig(Policy.ORIGIN_ONLY);

        rig.connect(1, Samples.pieces(0, Rig.PIECES));

        assertThat(rig.take(Command.class)).containsExactly(new Command.Disconnect(1));
    }

    @Test
    void bassFetchesInOrderAndSkipsWhatANeighbourHolds() {
        Rig rig = new Rig(Policy.BASS).playing();
        rig.connect(1, Samples.pieces(3, 6));
        rig.joined();

        assertThat(rig.askedOfOrigin(Reason.MISSING)).containsExactly(2);
        rig.engine.onPieceFromOrigin(rig.now, 2);

        assertThat(rig.askedOfOrigin(Reason.MISSING)).containsExactly(6);
    }

    @Test
    void aMissingPieceIsAskedForOnlyOnceTheNeighboursHaveNothingWanted() {
        Rig rig = new Rig(Policy.MPR).playing();
        rig.connect(1, Samples.pieces(50, 51));
        rig.joined();
        assertThat(rig.askedOfOrigin(Reason.MISSING)).isEmpty();
        BitSet heardOf = Samples.pieces(0, Rig.PIECES);
        heardOf.clear(77);
        rig.receive(1, new PeerMessage.ChainReply(Samples.peerId(Rig.SELF), 1, Samples.peerId(1), heardOf, 60_000));

        rig.engine.onPieceFromPeer(rig.now, 1, 50);
        assertThat(rig.askedOfOrigin(Reason.MISSING)).containsExactly(77);
        rig.engine.onPieceFromOrigin(rig.now, 77);

        assertThat(rig.askedOfOrigin(Reason.MISSING)).isEmpty();
    }

    @Test
    void aSilentTrackerHoldsBackPrefetchForTwoSecondsOnly() {
        Rig rig = new Rig(Policy.MPR, "rescue-margin=0").playing();
        rig.engine.onPieceFromOrigin(0, 2);

        rig.pass(Discovery.JOIN_MILLIS - 1);
        assertThat(rig.askedOfOrigin(Reason.MISSING)).isEmpty();
        rig.pass(1);

        assertThat(rig.askedOfOrigin(Reason.MISSING)).hasSize(1);
    }

    @Test
    void prefetchKeepsToTheTrackInUseAndToTheLookAhead() {
        Rig rig = new Rig(Policy.MPR, 1, List.of(Rig.track(0, 100), Rig.track(100, 100)), "look-ahead=9s").joined();
        Set<Integer> fetched = new TreeSet<>();

        rig.read(100);
        for (List<Command.AskOrigin> asks = rig.take(Command.AskOrigin.class);
                !asks.isEmpty();
                asks = rig.take(Command.AskOrigin.class)) {
            asks.forEach(ask -> rig.engine.onPieceFromOrigin(rig.now, ask.piece()));
            asks.forEach(ask -> assertThat(fetched.add(ask.piece())).isTrue());
        }

        assertThat(fetched)
                .containsExactlyElementsOf(IntStream.range(100, 110).boxed().toList());
    }

    @Test
    void anEvictedPieceIsNotFetchedAgainUntilAReaderWaitsForIt() {
        Rig rig = new Rig(Policy.BASS, "look-ahead=2s").playing();
        rig.engine.onPieceFromOrigin(0, 2);
        rig.engine.onPieceFromOrigin(0, 3);
        rig.joined();

        rig.engine.onPieceLost(0, 3);
        assertThat(rig.take(Command.AskOrigin.class)).isEmpty();
        rig.read(3);

        assertThat(rig.askedOfOrigin(Reason.READER)).containsExactly(3);
    }

    @Test
    void readingAFilmsSubtitlesDoesNotHideALaterSeek() {
        Rig rig = new Rig(Policy.BITOS, 1, List.of(Rig.track(0, 100), Rig.track(100, 1)))
                .joined()
                .playing();
        rig.engine.onRead(0, 2, new Read(100, 100, false));
        rig.engine.onPieceFromOrigin(0, 100);

        rig.read(60);

        assertThat(rig.askedOfOrigin(Reason.STARTUP)).containsExactly(100, 60, 61);
    }

    @Test
    void piecesFromFarAheadEarnNoPatience() {
        Rig rig = new Rig(Policy.BITOS, "reader-patience=1s", "rescue-margin=0")
                .joined()
                .playing();
        rig.connect(1, Samples.pieces(50, Rig.PIECES));
        rig.read(2);

        for (int piece = 50; piece < 60; piece++) {
            rig.engine.onPieceFromPeer(rig.now, 1, piece);
            rig.pass(100);
        }

        assertThat(rig.askedOfOrigin(Reason.READER)).containsExactly(2);
    }

    @Test
    void prefetchShrinksWithTheStoresRoom() {
        Rig rig = new Rig(Policy.BITOS).joined().playing();
        rig.connect(1, Samples.pieces(20, 30));

        rig.engine.onRoomAhead(10);
        rig.read(1);

        assertThat(rig.sent(1, Signal.class)).containsExactly(Signal.INTERESTED, Signal.NOT_INTERESTED);
    }

    private static String gist(Command.AskOrigin ask) {
        return ask.piece() + " " + ask.reason() + " " + ask.timeLeftMillis();
    }
}
