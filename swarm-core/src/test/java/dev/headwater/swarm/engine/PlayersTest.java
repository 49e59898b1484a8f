package dev.headwater.swarm.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.title.Ladders;
import dev.headwater.swarm.title.Timeline;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What the engine makes of players that only read. */
class PlayersTest {
    private static final int HIGH = Rig.PIECES;
    private static final int SOUND = 2 * Rig.PIECES;

    private final Rig rig = new Rig(
                    Policy.ADAPTIVE,
                    1,
                    List.of(rung(0, Ladders.MAIN, 100), rung(HIGH, Ladders.MAIN, 400), rung(SOUND, Ladders.AUDIO, 10)))
            .joined();

    private static Timeline.Track rung(int firstPiece, String ladder, int bytesPerSecond) {
        return new Timeline.Track(
                "", List.of(), Rig.track(firstPiece, Rig.PIECES).cues(), new Timeline.Rung(ladder, bytesPerSecond));
    }

    @Test
    void aSeekMovesThePlayheadAndCancelsWhatANeighbourWasSending() {
        rig.playing();
        List<Integer> before = unchokedBySeed();

        rig.read(80);

        assertThat(rig.status().positionMillis()).isEqualTo(80_000);
        assertThat(rig.sent(1, PeerMessage.Cancel.class))
                .extracting(PeerMessage.Cancel::piece)
                .isNotEmpty()
                .hasSameElementsAs(before);
    }

    @Test
    void aSeekCancelsWhatTheOriginWasSending() {
        rig.playing().read(2);
        assertThat(rig.take(Command.AskOrigin.class))
                .extracting(Command.AskOrigin::piece)
                .containsExactly(2);

        rig.read(80);

        assertThat(rig.take(Command.CancelOrigin.class)).containsExactly(new Command.CancelOrigin(2));
        assertThat(rig.take(Command.AskOrigin.class))
                .extracting(Command.AskOrigin::piece)
                .containsExactly(80);
    }

    @Test
    void aPauseStopsThePlayheadAndCostsTheOriginNothing() {
        rig.holding(0, 30).connect(1, new BitSet());
        IntStream.range(0, 20).forEach(piece -> readWhole(1, piece));
        for (int piece = 20; piece < 30; piece++) {
            rig.pass(1000);
            readWhole(1, piece);
        }

        rig.pass(600_000);

        assertThat(rig.askedOfOrigin(Reason.DEADLINE)).isEmpty();
        assertThat(rig.status().stalledMillis()).isZero();
        rig.read(30);
        assertThat(rig.status().positionMillis()).as("where it was paused").isCloseTo(10_000, within(1000L));
        assertThat(rig.askedOfOrigin(Reason.DEADLINE)).isEmpty();
    }

    @Test
    void aBufferThatThePlayerTellsOfPlacesThePlayhead() {
        rig.holding(0, 30);
        IntStream.range(0, 29).forEach(piece -> readWhole(1, piece));

        rig.engine.onRead(rig.now, 1, new Read(29, 29, false, 4000));

        assertThat(rig.status().positionMillis()).isEqualTo(25_000);
    }

    @Test
    void onlyTheTracksInUseAreFetchedAndASwitchLeavesTheOldRung() {
        rig.holding(SOUND, SOUND + 1).playing();
        readWhole(2, SOUND);
        assertThat(fetchedAfter(unchokedBySeed())).isNotEmpty().noneMatch(piece -> piece >= HIGH && piece < SOUND);

        rig.engine.onRead(rig.now, 1, new Read(HIGH + 2, HIGH + 2, false));

        assertThat(fetchedAfter(rig.requested(1))).contains(HIGH + 3).allMatch(piece -> piece >= HIGH + 2);
    }

    @Test
    void twoPlayersEachKeepTheirOwnDeadlines() {
        rig.holding(0, 10).holding(60, 63).connect(1, new BitSet());
        IntStream.range(0, 9).forEach(piece -> readWhole(1, piece));
        IntStream.range(60, 63).forEach(piece -> readWhole(2, piece));
        readWhole(1, 9);
        rig.engine.onRead(rig.now, 1, new Read(10, 10, false));
        rig.engine.onRead(rig.now, 2, new Read(63, 63, false));

        rig.pass(2500);

        Map<Integer, Long> left = rig.take(Command.AskOrigin.class).stream()
                .collect(Collectors.toMap(Command.AskOrigin::piece, ask -> (long) ask.timeLeftMillis(), Math::max));
        assertThat(left.get(63)).as("three seconds ahead of the second player").isBetween(500L, 3000L);
        assertThat(left.get(10)).as("ten seconds ahead of the first").isBetween(7500L, 10_000L);
        assertThat(rig.take(Command.CancelOrigin.class)).isEmpty();
    }

    private void readWhole(int reader, int piece) {
        rig.engine.onRead(rig.now, reader, new Read(piece, piece, false));
        rig.engine.onReadEnded(rig.now, reader);
    }

    private List<Integer> unchokedBySeed() {
        rig.connect(1, Samples.pieces(0, 3 * Rig.PIECES));
        rig.receive(1, PeerMessage.Signal.UNCHOKE);
        return rig.requested(1);
    }

    /** The neighbour delivers until nothing more is asked of it. */
    private List<Integer> fetchedAfter(List<Integer> requested) {
        List<Integer> fetched = new ArrayList<>(requested);
        for (int index = 0; index < fetched.size(); index++) {
            rig.pass(10);
            rig.engine.onPieceFromPeer(rig.now, 1, fetched.get(index));
            fetched.addAll(rig.requested(1));
        }
        return fetched;
    }
}
