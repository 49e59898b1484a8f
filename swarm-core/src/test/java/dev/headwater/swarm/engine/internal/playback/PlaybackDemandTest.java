package dev.headwater.swarm.engine.internal.playback;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.EngineFixture;
import dev.headwater.swarm.engine.Read;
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
class PlaybackDemandTest {
    private static final int HIGH = EngineFixture.PIECES;
    private static final int AUDIO_PIECE = 2 * EngineFixture.PIECES;

    private final EngineFixture fixture = new EngineFixture(
                    Policy.ADAPTIVE,
                    1,
                    List.of(
                            rendition(0, Ladders.MAIN, 100),
                            rendition(HIGH, Ladders.MAIN, 400),
                            rendition(AUDIO_PIECE, Ladders.AUDIO, 10)))
            .joined();

    private static Timeline.Track rendition(int firstPiece, String ladder, int bytesPerSecond) {
        return new Timeline.Track(
                "",
                List.of(),
                EngineFixture.track(firstPiece, EngineFixture.PIECES).cues(),
                new Timeline.Rung(ladder, bytesPerSecond));
    }

    @Test
    void aSeekMovesThePlayheadAndCancelsWhatANeighbourWasSending() {
        fixture.playing();
        List<Integer> before = unchokedBySeed();

        fixture.read(80);

        assertThat(fixture.status().positionMillis()).isEqualTo(80_000);
        assertThat(fixture.sent(1, PeerMessage.Cancel.class))
                .extracting(PeerMessage.Cancel::piece)
                .isNotEmpty()
                .hasSameElementsAs(before);
    }

    @Test
    void aSeekCancelsWhatTheOriginWasSending() {
        fixture.playing().read(2);
        assertThat(fixture.take(Command.AskOrigin.class))
                .extracting(Command.AskOrigin::piece)
                .containsExactly(2);

        fixture.read(80);

        assertThat(fixture.take(Command.CancelOrigin.class)).containsExactly(new Command.CancelOrigin(2));
        assertThat(fixture.take(Command.AskOrigin.class))
                .extracting(Command.AskOrigin::piece)
                .containsExactly(80);
    }

    @Test
    void aPauseStopsThePlayheadAndCostsTheOriginNothing() {
        fixture.holding(0, 30).connect(1, new BitSet());
        IntStream.range(0, 20).forEach(piece -> readWhole(1, piece));
        for (int piece = 20; piece < 30; piece++) {
            fixture.pass(1000);
            readWhole(1, piece);
        }

        fixture.pass(600_000);

        assertThat(fixture.askedOfOrigin(Reason.DEADLINE)).isEmpty();
        assertThat(fixture.status().stalledMillis()).isZero();
        fixture.read(30);
        assertThat(fixture.status().positionMillis()).as("where it was paused").isCloseTo(10_000, within(1000L));
        assertThat(fixture.askedOfOrigin(Reason.DEADLINE)).isEmpty();
    }

    @Test
    void aBufferThatThePlayerTellsOfPlacesThePlayhead() {
        fixture.holding(0, 30);
        IntStream.range(0, 29).forEach(piece -> readWhole(1, piece));

        fixture.engine.onRead(fixture.now, 1, new Read(29, 29, false, 4000));

        assertThat(fixture.status().positionMillis()).isEqualTo(25_000);
    }

    @Test
    void onlyTheTracksInUseAreFetchedAndASwitchLeavesTheOldRendition() {
        fixture.holding(AUDIO_PIECE, AUDIO_PIECE + 1).playing();
        readWhole(2, AUDIO_PIECE);
        assertThat(fetchedAfter(unchokedBySeed()))
                .isNotEmpty()
                .noneMatch(piece -> piece >= HIGH && piece < AUDIO_PIECE);

        fixture.engine.onRead(fixture.now, 1, new Read(HIGH + 2, HIGH + 2, false));

        assertThat(fetchedAfter(fixture.requested(1))).contains(HIGH + 3).allMatch(piece -> piece >= HIGH + 2);
    }

    @Test
    void twoPlayersEachKeepTheirOwnDeadlines() {
        fixture.holding(0, 10).holding(60, 63).connect(1, new BitSet());
        IntStream.range(0, 9).forEach(piece -> readWhole(1, piece));
        IntStream.range(60, 63).forEach(piece -> readWhole(2, piece));
        readWhole(1, 9);
        fixture.engine.onRead(fixture.now, 1, new Read(10, 10, false));
        fixture.engine.onRead(fixture.now, 2, new Read(63, 63, false));

        fixture.pass(2500);

        Map<Integer, Long> left = fixture.take(Command.AskOrigin.class).stream()
                .collect(Collectors.toMap(Command.AskOrigin::piece, ask -> (long) ask.timeLeftMillis(), Math::max));
        assertThat(left.get(63)).as("three seconds ahead of the second player").isBetween(500L, 3000L);
        assertThat(left.get(10)).as("ten seconds ahead of the first").isBetween(7500L, 10_000L);
        assertThat(fixture.take(Command.CancelOrigin.class)).isEmpty();
    }

    private void readWhole(int reader, int piece) {
        fixture.engine.onRead(fixture.now, reader, new Read(piece, piece, false));
        fixture.engine.onReadEnded(fixture.now, reader);
    }

    private List<Integer> unchokedBySeed() {
        fixture.connect(1, Samples.pieces(0, 3 * EngineFixture.PIECES));
        fixture.receive(1, PeerMessage.Signal.UNCHOKE);
        return fixture.requested(1);
    }

    /** The neighbour delivers until nothing more is asked of it. */
    private List<Integer> fetchedAfter(List<Integer> requested) {
        List<Integer> fetched = new ArrayList<>(requested);
        for (int index = 0; index < fetched.size(); index++) {
            fixture.pass(10);
            fixture.engine.onPieceFromPeer(fixture.now, 1, fetched.get(index));
            fetched.addAll(fixture.requested(1));
        }
        return fetched;
    }

    /**
     * The viewer may have jumped to any point of the second that was read, so the next piece is due a second sooner.
     */
    @Test
    void afterASeekDeadlinesAllowForAStartInTheMiddleOfTheSegment() {
        EngineFixture viewer = new EngineFixture(Policy.ADAPTIVE).joined().holding(50, 53);
        viewer.connect(1, Samples.pieces(0, EngineFixture.PIECES));
        IntStream.rangeClosed(50, 53).forEach(viewer::read);

        viewer.pass(900);
        assertThat(viewer.askedOfOrigin(Reason.DEADLINE)).isEmpty();
        viewer.pass(200);
        assertThat(viewer.askedOfOrigin(Reason.DEADLINE)).containsExactly(53);
    }

    @Test
    void aPlayerThatGoesBackToWhatItHasReadButNotPlayedHasSkippedForward() {
        fixture.holding(0, 30);
        IntStream.rangeClosed(0, 25).forEach(fixture::read);
        fixture.engine.onRead(fixture.now, 2, new Read(20, 20, false));
        assertThat(fixture.status().positionMillis())
                .as("beside an open request")
                .isZero();

        fixture.read(25);
        fixture.engine.onReadEnded(fixture.now, 1);
        fixture.engine.onReadEnded(fixture.now, 2);
        fixture.read(20);

        assertThat(fixture.status().positionMillis()).isEqualTo(20_000);
    }
}
