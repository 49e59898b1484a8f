package dev.headwater.swarm.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TradingTest {
    @Test
    void bitosTakesTheRarestOfTheHighPrioritySetWithTiesToTheEarlier() {
        Rig rig = new Rig(Policy.BITOS, "priority-chance=1").joined().playing();
        rig.connect(1, Samples.pieces(0, Rig.PIECES));
        rig.connect(2, Samples.pieces(0, 9));

        rig.receive(1, Signal.UNCHOKE);

        // The set is pieces 2 to 9. Pieces from 10 on are as rare as 9, but lie outside it.
        assertThat(rig.requested(1)).containsExactly(9);
        rig.engine.onPieceFromPeer(0, 1, 9);
        assertThat(rig.requested(1)).as("10 has entered the set").startsWith(10, 2);
    }

    @Test
    void bitosGoesOutsideTheSetOneTimeInFive() {
        long outside = LongStream.range(0, 1000)
                .filter(seed -> {
                    Rig rig = new Rig(Policy.BITOS, seed, List.of(Rig.track(0, Rig.PIECES)))
                            .joined()
                            .playing();
                    rig.connect(1, Samples.pieces(0, Rig.PIECES));
                    rig.receive(1, Signal.UNCHOKE);
                    return rig.requested(1).get(0) >= 10;
                })
                .count();

        assertThat(outside).isBetween(160L, 240L);
    }

    @Test
    void bassTakesTheRarestWhereverItLiesAhead() {
        Rig rig = new Rig(Policy.BASS).playing();
        rig.connect(1, Samples.pieces(0, Rig.PIECES));
        rig.connect(2, Samples.pieces(0, 98));

        rig.receive(1, Signal.UNCHOKE);

        assertThat(rig.requested(1)).singleElement().isIn(98, 99);
    }

    @Test
    void whatALeavingOrChokingNeighbourOwedIsAskedOfAnother() {
        Rig rig = new Rig(Policy.BITOS).joined().playing();
        for (int link = 1; link <= 3; link++) {
            rig.connect(link, Samples.pieces(50, 51));
            rig.receive(link, Signal.UNCHOKE);
        }
        assertThat(rig.requested(1)).containsExactly(50);
        assertThat(rig.requested(2)).isEmpty();

        rig.engine.onDisconnected(0, 1);
        assertThat(rig.requested(2)).containsExactly(50);
        rig.receive(2, Signal.CHOKE);
        rig.receive(2, new PeerMessage.Reject(50));

        assertThat(rig.requested(3)).containsExactly(50);
    }

    @Test
    void aNeighbourThatNeverAnswersIsGivenUp() {
        Rig rig = new Rig(Policy.BITOS).joined().playing();
        for (int link = 1; link <= 2; link++) {
            rig.connect(link, Samples.pieces(50, 51));
            rig.receive(link, Signal.UNCHOKE);
        }

        rig.pass(PeerDownloads.SILENCE_MILLIS);

        assertThat(rig.sent(1, PeerMessage.Cancel.class)).hasSize(1);
        assertThat(rig.requested(2)).containsExactly(50);
    }

    @Test
    void aNeighbourThatSendsABadPieceIsDroppedForGood() {
        Rig rig = new Rig(Policy.BITOS).joined();
        rig.connect(1, Samples.pieces(0, 9));

        rig.engine.onCorruptPiece(0, 1);
        rig.engine.onTrackerReply(0, new AnnounceReply(30, 0, 3, List.of(Samples.address(1), Samples.address(2))));
        rig.engine.onConnected(0, 7, Samples.peerId(1), Samples.address(7), false);

        assertThat(rig.take(Command.Disconnect.class))
                .containsExactly(new Command.Disconnect(1), new Command.Disconnect(7));
        assertThat(rig.take(Command.Dial.class)).containsExactly(new Command.Dial(Samples.address(2)));
    }

    @Test
    void aNewIdDoesNotLiftABanAndAHostThatKeepsLyingIsNotDialledEither() {
        Rig rig = new Rig(Policy.BITOS).joined();
        PeerAddress elsewhere = new PeerAddress(Bytes.fromHex("0a000001"), 50_000);
        rig.connect(1, Samples.pieces(0, 9));
        rig.engine.onCorruptPiece(0, 1);

        rig.engine.onConnected(0, 7, Samples.peerId(7), Samples.address(7), false);
        rig.engine.onConnected(0, 8, Samples.peerId(8), elsewhere, false);
        rig.connect(2, Samples.pieces(0, 9));
        assertThat(rig.take(Command.Disconnect.class))
                .extracting(Command.Disconnect::link)
                .containsExactly(1, 7);

        rig.engine.onCorruptPiece(0, 2);
        rig.connect(3, Samples.pieces(0, 9));
        rig.engine.onCorruptPiece(0, 3);
        rig.engine.onTrackerReply(0, new AnnounceReply(30, 0, 3, List.of(Samples.address(4), elsewhere)));
        assertThat(rig.take(Command.Dial.class)).containsExactly(new Command.Dial(elsewhere));
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "999, 2"})
    void ofTwoCrossedLinksTheOneThatTheLowerIdDialledStays(int peer, int closed) {
        Rig rig = new Rig(Policy.BITOS);

        rig.engine.onConnected(0, 1, Samples.peerId(peer), Samples.address(peer), true);
        rig.engine.onConnected(0, 2, Samples.peerId(peer), Samples.address(peer), false);

        assertThat(rig.take(Command.Disconnect.class)).containsExactly(new Command.Disconnect(closed));
    }

    @Test
    void aFullPeerMakesRoomOnlyByDroppingALinkOfNoUse() {
        Rig rig = new Rig(Policy.BITOS, "max-neighbours=2").joined();
        rig.connect(1, new BitSet());
        rig.connect(2, new BitSet());
        rig.receive(1, Signal.INTERESTED);

        rig.connect(3, new BitSet());
        rig.pass(10_000);
        rig.connect(4, new BitSet());

        assertThat(rig.take(Command.Disconnect.class))
                .containsExactly(new Command.Disconnect(3), new Command.Disconnect(2));
    }

    @Test
    void aFreeOrUnusedSlotIsGivenAwayAtOnce() {
        Rig rig = interested(5);
        assertThat(rig.linksSent(Signal.UNCHOKE)).containsExactly(1, 2, 3, 4);

        rig.receive(2, Signal.NOT_INTERESTED);

        assertThat(rig.linksSent(Signal.CHOKE)).containsExactly(2);
        assertThat(rig.linksSent(Signal.UNCHOKE)).containsExactly(5);
    }

    @Test
    void thoseWhoGiveMostKeepThreeSlotsAndTheFourthGoesRound() {
        Rig rig = interested(8);
        Set<Integer> unchoked = new TreeSet<>(rig.linksSent(Signal.UNCHOKE));
        List<Integer> optimistic = new ArrayList<>();

        for (int round = 0; round < 90; round++) {
            List.of(6, 7, 8).forEach(link -> rig.engine.onPieceFromPeer(rig.now, link, link));
            rig.pass(10_000);
            rig.linksSent(Signal.CHOKE).forEach(unchoked::remove);
            unchoked.addAll(rig.linksSent(Signal.UNCHOKE));

            assertThat(unchoked).hasSize(4).contains(6, 7, 8);
            optimistic.add(unchoked.iterator().next());
            assertThat(optimistic.get(round)).as("kept for three rounds").isEqualTo(optimistic.get(round / 3 * 3));
        }

        assertThat(optimistic).contains(1, 2, 3, 4, 5);
    }

    @Test
    void aPeerThatUploadsNothingShowsNothing() {
        Rig rig = new Rig(Policy.BITOS, "upload-slots=0").joined().playing();

        rig.connect(1, new BitSet());
        rig.receive(1, Signal.INTERESTED);
        rig.engine.onPieceFromOrigin(0, 2);

        assertThat(rig.sent(1, PeerMessage.class))
                .containsExactly(new PeerMessage.Holdings(new BitSet()), new PeerMessage.Hello(6881, true));
    }

    private static Rig interested(int neighbours) {
        Rig rig = new Rig(Policy.BITOS).joined();
        for (int link = 1; link <= neighbours; link++) {
            rig.connect(link, new BitSet());
            rig.receive(link, Signal.INTERESTED);
        }
        return rig;
    }
}
