package dev.headwater.swarm.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.OriginAnswer.Piece;
import dev.headwater.swarm.origin.OriginAnswer.Referral;
import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.origin.Standing;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.tracker.Nat;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The title has 200 pieces of a second and 1,000 bytes each. Every viewer stands at its start. */
class LedgerTest {
    private static final ScheduledTitle TITLE = OriginSchedulerTest.title();

    private OriginScheduler scheduler = scheduler(OriginScheduler.UNLIMITED);
    private long now;

    @Test
    void peersInStepGetDifferentPiecesAndTheRestAreToldToLeaveItToTheSwarm() {
        assertThat(IntStream.range(0, 3).mapToObj(peer -> missing(peer, 60, 63)))
                .containsExactly(new Piece(60), new Piece(61), new Piece(62));
        assertThat(missing(3, 60, 63)).isEqualTo(new Referral(List.of(), 1000));
    }

    @ParameterizedTest
    @CsvSource({"2, 32", "4, 8", "7, 1", "60, 1"})
    void aPieceGoesToAsFewAsCanSpreadItInTime(int piece, long copies) {
        assertThat(IntStream.range(0, 64)
                        .mapToObj(peer -> missing(peer, piece, piece + 1))
                        .filter(Piece.class::isInstance)
                        .count())
                .isEqualTo(copies);
    }

    @ParameterizedTest
    @CsvSource({"STARTUP", "DEADLINE", "READER"})
    void noOtherRequestIsReferredButEachIsRemembered(Reason reason) {
        assertThat(IntStream.range(0, 3).mapToObj(peer -> ask(peer, reason, Standing.PLAYING, 60, 61)))
                .containsOnly(new Piece(60));
        assertThat(missing(3, 60, 61)).isInstanceOf(Referral.class);
    }

    @Test
    void afterTheWaveItsLastRecipientsAreNamedAndIfThatFailsAllThatWasListedIsSent() {
        IntStream.range(0, 5).forEach(peer -> ask(peer, Reason.READER, Standing.PLAYING, 60, 61));
        missing(0, 61, 62);
        now = 31_000;

        assertThat(((Referral) missing(9, 60, 62)).holders())
                .containsExactly(Samples.address(4), Samples.address(3), Samples.address(2));
        assertThat(((Referral) missing(8, 60, 62)).holders())
                .as("not all dial the same few at once")
                .isEmpty();
        now += 1000;
        assertThat(List.of(missing(9, 60, 62), missing(9, 61, 62))).containsExactly(new Piece(60), new Piece(61));
    }

    @Test
    void aReferralThatHelpedCastsNoDoubtOnOtherHolders() {
        missing(0, 60, 61);
        missing(1, 61, 62);
        now = 31_000;
        missing(9, 60, 62);

        assertThat(((Referral) missing(9, 61, 62)).holders()).containsExactly(Samples.address(1));
    }

    @Test
    void aWaveThatFollowsAFailedOneIsWider() {
        missing(0, 60, 61);
        IntStream.range(1, 10).forEach(peer -> missing(peer, 60, 61));
        now = 15_000;
        IntStream.range(1, 10).forEach(peer -> missing(peer, 60, 61));
        now = 30_000;
        missing(1, 60, 61);

        assertThat(IntStream.range(1, 10)
                        .mapToObj(peer -> missing(peer, 60, 61))
                        .filter(Piece.class::isInstance))
                .hasSize(4);
    }

    @Test
    void aPeerThatSharesNothingIsNoHolderAndOneThatCannotBeDialledIsNeverNamed() {
        send(
                new PeerState(Samples.peerId(0), 1000, false, Standing.PLAYING, false, Samples.pieces(60, 61)),
                Reason.MISSING);
        assertThat(send(
                        new PeerState(Samples.peerId(1), 0, true, Standing.PLAYING, false, Samples.pieces(60, 61)),
                        Reason.MISSING))
                .isEqualTo(new Piece(60));
        assertThat(missing(2, 60, 61))
                .as("it passes the piece on over its own links")
                .isInstanceOf(Referral.class);

        now = 31_000;
        assertThat(missing(2, 60, 61)).isEqualTo(new Piece(60));
    }

    @Test
    void theLedgerForgetsAPieceAfterTenMinutes() {
        missing(0, 150, 151);
        now = 601_000;

        assertThat(missing(1, 150, 151)).isEqualTo(new Piece(150));
    }

    @Test
    void underALimitThoseAboutToStallComeFirstThenNewPiecesThenNewcomers() {
        scheduler = scheduler(1000);
        ask(0, Reason.READER, Standing.PLAYING, 0, 1);
        ask(1, Reason.READER, Standing.PLAYING, 20, 21);
        ask(2, Reason.STARTUP, Standing.EMPTY, 0, 1);
        missing(3, 60, 61);
        ask(4, Reason.DEADLINE, Standing.LOW_BUFFER, 2, 3);
        ask(5, Reason.DEADLINE, Standing.LOW_BUFFER, 1, 2);
        scheduler.onSent(now, Samples.peerId(0), 0);

        assertThat(callAndHangUp())
                .isEqualTo(Stream.of(5, 4, 3).map(Samples::peerId).toList());
        // The free slot is kept for a second, in case one of the playing viewers asks again.
        assertThat(scheduler.nextWakeUp()).isEqualTo(now + 1_000);
        now += 1_000;
        scheduler.onWakeUp(now);
        assertThat(callAndHangUp())
                .isEqualTo(Stream.of(2, 1).map(Samples::peerId).toList());
    }

    @Test
    void aPeerWaitingForAPieceThatHasSinceBeenSentIsCalledWithoutASlot() {
        scheduler = scheduler(1000);
        missing(0, 59, 60);
        missing(1, 60, 61);
        missing(2, 60, 61);
        scheduler.onSent(now, Samples.peerId(0), 59);
        missing(1, 60, 61);
        scheduler.onSent(now, Samples.peerId(1), 60);

        assertThat(scheduler.pollCall()).isEqualTo(Samples.peerId(2));
        assertThat(missing(3, 70, 71)).isEqualTo(new Piece(70));
    }

    private List<PeerId> callAndHangUp() {
        List<PeerId> called = new ArrayList<>();
        for (PeerId next = scheduler.pollCall(); next != null; next = scheduler.pollCall()) {
            called.add(next);
            scheduler.onHangUp(now, next);
        }
        return called;
    }

    private static OriginScheduler scheduler(long limit) {
        return new OriginScheduler(Policy.ADAPTIVE, Tuning.DEFAULTS, limit, 1);
    }

    private OriginAnswer missing(int peer, int from, int to) {
        return ask(peer, Reason.MISSING, Standing.PLAYING, from, to);
    }

    private OriginAnswer ask(int peer, Reason reason, Standing standing, int from, int to) {
        return send(
                new PeerState(
                        Samples.peerId(peer),
                        Samples.address(peer).port(),
                        true,
                        standing,
                        false,
                        Samples.pieces(from, to)),
                reason);
    }

    private OriginAnswer send(PeerState state, Reason reason) {
        int piece = state.candidates().nextSetBit(0);
        return scheduler.onRequest(
                now,
                TITLE,
                new Ask(
                        piece,
                        reason,
                        piece * 1000L - now,
                        state,
                        Samples.address(0).ip()));
    }

    @ParameterizedTest
    @CsvSource({"CONE, CONE, true", "OPEN, SYMMETRIC, true", "CONE, SYMMETRIC, false", "NO_UDP, CONE, false"})
    void aPeerIsReferredOnlyToAHolderThatItCanReachAndOtherwiseSentThePiece(Nat holder, Nat asker, boolean isReferred) {
        Ask first = behind(holder, 1);
        scheduler.onRequest(now, TITLE, first);
        scheduler.onSent(now, first.peer().id(), 60);

        OriginAnswer answer = scheduler.onRequest(now + 100_000, TITLE, behind(asker, 2));

        assertThat(answer instanceof Referral referral ? referral.holders() : answer)
                .isEqualTo(isReferred ? List.of(PeerAddress.ofAgent(first.peer().id())) : new Piece(60));
    }

    private static Ask behind(Nat nat, int number) {
        PeerState peer = new PeerState(
                PeerId.generate(new SeededRandom(number)), 0, true, Standing.PLAYING, false, new BitSet());
        return new Ask(60, Reason.MISSING, 60_000, peer, Bytes.adopt(new byte[] {11, 0, 0, (byte) number}), nat);
    }
}
