package dev.headwater.swarm.session.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.engine.Read;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.session.internal.port.OriginHttp;
import dev.headwater.swarm.session.internal.port.PeerTransport;
import dev.headwater.swarm.title.PieceLayout;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SwarmSessionTest {
    private static final PieceLayout LAYOUT = Samples.manifest().layout();
    private static final int SEGMENT_BYTES = Samples.PIECE * 3 / 2;
    /** Pieces 1 and 2. */
    private static final FileRange SEGMENT = new FileRange(LAYOUT, 1, 0, SEGMENT_BYTES);

    private static final Bytes CONTENT = Bytes.utf8("genuine");

    private final FakePorts ports = new FakePorts();

    @Test
    void anAnnounceSaysHowMuchTheStoreLacks() {
        ports.stored.set(1, 3);

        ports.session(Policy.ADAPTIVE);

        assertThat(ports.announcedBytesLeft).containsExactly(110L);
    }

    @Test
    void aReaderGetsAPieceAtOnceAndTheEngineHearsOfItWhenItHasBeenWritten() {
        ports.writesLater = true;
        SwarmSession session = sessionReadingFirstPiece();

        ports.requests.get(0).listener.onPiece(CONTENT);
        assertThat(ports.heard).containsExactly("piece 1 from ORIGIN");
        assertThat(session.status().heldPieces()).isZero();

        ports.pendingWrites.get(0).run();
        assertThat(session.status().heldPieces()).isEqualTo(1);
    }

    @Test
    void aPieceThatTheStoreCannotKeepReachesTheReaderAndIsNotCountedAsHeld() {
        ports.keepsNothing = true;
        SwarmSession session = sessionReadingFirstPiece();

        ports.requests.get(0).listener.onPiece(CONTENT);

        assertThat(ports.heard).containsExactly("piece 1 from ORIGIN");
        assertThat(session.status().heldPieces()).isZero();
    }

    @Test
    void aCorruptPieceFromTheOriginIsAFailedRequest() {
        sessionReadingFirstPiece();

        ports.requests.get(0).listener.onPiece(FakePorts.CORRUPT);

        assertThat(ports.heard).containsExactly("corrupt from ORIGIN", "failed 1");
        assertThat(ports.stored.isEmpty()).isTrue();
    }

    @Test
    void aNeighbourThatSendsACorruptPieceIsDisconnected() {
        SwarmSession session = ports.session(Policy.ADAPTIVE);
        FakeLink link = new FakeLink();
        session.onConnected(7, link, Samples.peerId(2), Samples.address(2), false);

        session.onPieceFromPeer(7, 1, FakePorts.CORRUPT);

        assertThat(link.isClosed).isTrue();
        assertThat(ports.heard).containsExactly("corrupt from PEER");
    }

    @Test
    void thePieceThatTheOriginChoseIsStoredInPlaceOfTheOneAskedFor() {
        sessionReadingFirstPiece();
        OriginHttp.Listener request = ports.requests.get(0).listener;

        request.onAnswer(new OriginAnswer.Piece(3));
        request.onPiece(CONTENT);

        assertThat(ports.stored.stream()).containsExactly(3);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aWaitThatEndsEarlyIsNoFailureAndThePeerSoonAsksAgain(boolean isCalled) {
        SwarmSession session = sessionReadingFirstPiece();
        OriginHttp.Listener request = ports.requests.get(0).listener;
        request.onAnswer(new OriginAnswer.Wait(8_000));
        wakeAfter(session, 1_000);
        assertThat(ports.requests).hasSize(1);

        if (isCalled) {
            request.onCall();
        }
        request.onNoPiece();
        wakeAfter(session, 1_000);

        assertThat(ports.requests.size()).isGreaterThan(1);
        assertThat(ports.heard).isEmpty();
    }

    @Test
    void aRequestThatIsNoLongerWantedIsAbortedAndItsLateAnswerIgnored() {
        SwarmSession session = sessionReadingFirstPiece();
        FakePorts.Request request = ports.requests.get(0);

        session.onReadEnded(1);
        session.onLoading(false);
        request.listener.onPiece(CONTENT);

        assertThat(request.isAborted).isTrue();
        assertThat(ports.heard).isEmpty();
    }

    @Test
    void bytesFromPlainHttpAreAdoptedTogetherSoThatNoneOfThemIsRequested() {
        ports.hashesLater = true;
        SwarmSession session = ports.session(Policy.ADAPTIVE);
        session.onTrackerFailure();

        session.adopt(SEGMENT, Bytes.adopt(new byte[SEGMENT_BYTES]));
        ports.pendingHashes.get(0).run();
        assertThat(ports.heard).isEmpty();
        ports.pendingHashes.get(1).run();

        assertThat(ports.heard).containsExactly("piece 1 from PLAIN_HTTP", "piece 2 from PLAIN_HTTP");
        assertThat(session.status().heldPieces()).isEqualTo(2);
        assertThat(ports.requests).noneMatch(request -> request.piece == 1 || request.piece == 2);
    }

    @Test
    void aStartUpRuleHoldsMediaBackUnlessThePlayerHasBegunByPlainHttp() {
        SwarmSession session = ports.session(Policy.ZIPF);
        session.onDeliveredByPlainHttp(0);
        assertThat(List.of(session.mayDeliver(0), session.mayDeliver(1))).containsExactly(true, false);

        session.onDeliveredByPlainHttp(1);
        session.onDeliveredByPlainHttp(2);

        assertThat(session.mayDeliver(3)).isTrue();
        assertThat(ports.heard).containsExactly("play");
    }

    @Test
    void aClosedSessionClosesItsLinksAndStoresNothingMore() {
        SwarmSession session = sessionReadingFirstPiece();
        FakeLink link = new FakeLink();
        session.onConnected(7, link, Samples.peerId(2), Samples.address(2), false);

        session.close();
        ports.requests.get(0).listener.onPiece(CONTENT);

        assertThat(link.isClosed).isTrue();
        assertThat(ports.stored.isEmpty()).isTrue();
    }

    @Test
    void anEventThatACommandCausesWaitsForTheCommandsBeforeIt() {
        SwarmSession session = ports.session(Policy.ADAPTIVE);
        List<Integer> neighboursAtEachSend = new ArrayList<>();
        FakeLink failing = new FakeLink() {
            @Override
            public void send(PeerMessage message) {
                session.onPieceFromPeer(7, 1, FakePorts.CORRUPT);
                neighboursAtEachSend.add(session.status().neighbours());
            }
        };

        session.onConnected(7, failing, Samples.peerId(2), Samples.address(2), false);

        assertThat(neighboursAtEachSend).hasSizeGreaterThan(1).containsOnly(1);
        assertThat(session.status().neighbours()).isZero();
    }

    @Test
    void theOriginIsAskedOnlyForWhatANeighbourHasNotSentAndTheTwoPartsAreCheckedTogether() {
        sessionWithAPartOfTheFirstPiece();
        FakePorts.Request request = ports.requests.get(0);

        request.listener.onPiece(Bytes.utf8("o".repeat(Samples.PIECE - CONTENT.length())));

        assertThat(request.firstByte).isEqualTo(CONTENT.length());
        assertThat(ports.lastVerified.text()).isEqualTo("genuine" + "o".repeat(Samples.PIECE - CONTENT.length()));
        assertThat(ports.heard).containsExactly("piece 1 from ORIGIN");
    }

    @Test
    void aWholePieceInPlaceOfARangeIsTakenAsItIs() {
        sessionWithAPartOfTheFirstPiece();
        Bytes whole = Bytes.utf8("o".repeat(Samples.PIECE));

        ports.requests.get(0).listener.onPiece(whole);

        assertThat(ports.lastVerified).isEqualTo(whole);
    }

    @Test
    void aNeighbourWhosePartSpoilsAPieceIsDisconnectedAndTheWholePieceIsRequested() {
        FakeLink link = new FakeLink();
        SwarmSession session = sessionWithAPartOfTheFirstPiece(link);
        ports.findsAllCorrupt = true;

        ports.requests.get(0).listener.onPiece(Bytes.adopt(new byte[Samples.PIECE - CONTENT.length()]));
        wakeAfter(session, 1_000);

        assertThat(link.isClosed).isTrue();
        assertThat(ports.heard).containsExactly("corrupt from PEER");
        assertThat(ports.requests.get(1)).extracting("piece", "firstByte").containsExactly(1, 0);
    }

    private void sessionWithAPartOfTheFirstPiece() {
        sessionWithAPartOfTheFirstPiece(new FakeLink());
    }

    private SwarmSession sessionWithAPartOfTheFirstPiece(FakeLink link) {
        SwarmSession session = ports.session(Policy.ADAPTIVE);
        link.received = CONTENT;
        session.onConnected(7, link, Samples.peerId(2), Samples.address(2), false);
        session.onRead(1, SEGMENT.limitedTo(Samples.PIECE), Read.UNTOLD);
        return session;
    }

    private SwarmSession sessionReadingFirstPiece() {
        SwarmSession session = ports.session(Policy.ADAPTIVE);
        session.onRead(1, SEGMENT.limitedTo(Samples.PIECE), Read.UNTOLD);
        assertThat(ports.requests).extracting(request -> request.piece).containsExactly(1);
        return session;
    }

    private void wakeAfter(SwarmSession session, long millis) {
        ports.now += millis;
        session.onWakeUp();
    }

    private static class FakeLink implements PeerTransport.Link {
        boolean isClosed;
        Bytes received = Bytes.utf8("");

        @Override
        public Bytes receivedPartOf(int piece) {
            return received;
        }

        @Override
        public void send(PeerMessage message) {}

        @Override
        public void close() {
            isClosed = true;
        }
    }
}
