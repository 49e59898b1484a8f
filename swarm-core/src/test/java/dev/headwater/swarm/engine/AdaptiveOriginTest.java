package dev.headwater.swarm.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.Whereabouts;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What an adaptive peer asks of the origin and the tracker. */
class AdaptiveOriginTest {
    private final Rig rig = new Rig(Policy.ADAPTIVE).joined();

    @Test
    void aLoneViewerFetchesWhatItsPlayerAsksForAndNothingMore() {
        rig.playing().pass(60_000);
        assertThat(rig.take(Command.AskOrigin.class)).isEmpty();

        rig.read(2);
        assertThat(rig.take(Command.AskOrigin.class))
                .extracting(Command.AskOrigin::piece)
                .containsExactly(2);
    }

    @Test
    void eachNeighbourLengthensTheListAndWhatOneHoldsIsLeftOut() {
        rig.playing().connect(1, Samples.pieces(2, 4));
        rig.engine.onOriginFailure(rig.now, 2);
        rig.take(Command.AskOrigin.class);
        rig.pass(100);
        assertThat(listed()).isEqualTo(Samples.pieces(4, 11));

        refer(4, 200);
        rig.connect(2, new BitSet());
        rig.pass(200);
        assertThat(listed()).isEqualTo(Samples.pieces(4, 21));
    }

    @Test
    void aReferralIsDialledAndSatOutUnlessAllThatWasListedTurnsUp() {
        withNeighbours(3);
        BitSet first = listed();
        refer(10, 5000, Samples.address(77));
        rig.pass(1500);
        assertThat(rig.take(Command.Dial.class)).containsExactly(new Command.Dial(Samples.address(77)));
        assertThat(rig.take(Command.AskOrigin.class)).isEmpty();

        rig.connect(77, first);
        assertThat(listed().nextSetBit(0)).isEqualTo(first.length());
    }

    @Test
    void aDeadReferralEndsInARescueBeforeTheDeadline() {
        withNeighbours(2);
        listed();
        refer(10, 60_000, Samples.address(77));
        rig.engine.onDialFailure(rig.now, Samples.address(77));

        rig.pass(8_900);
        assertThat(rig.askedOfOrigin(Reason.DEADLINE)).isEmpty();
        rig.pass(200);
        assertThat(rig.askedOfOrigin(Reason.DEADLINE)).containsExactly(10);
    }

    @Test
    void aPeerWhoseLastTwoPiecesNobodyHasTakenLeavesTheNextToOthers() {
        rig.holding(10, 20);
        withNeighbours(5);
        for (int piece = 20; piece < 22; piece++) {
            assertThat(listed().nextSetBit(0)).isEqualTo(piece);
            rig.engine.onOriginAnswer(rig.now, piece, new OriginAnswer.Piece(piece));
            rig.engine.onPieceFromOrigin(rig.now, piece);
        }
        assertThat(rig.take(Command.AskOrigin.class)).isEmpty();

        rig.receive(1, new PeerMessage.Have(20));
        rig.engine.onWakeUp(rig.now);
        assertThat(listed().nextSetBit(0)).isEqualTo(22);
    }

    @ParameterizedTest
    @CsvSource({"200, 4, 1", "10, 4, 14", "10, 0, 28"})
    void playbackWaitsForABufferOnlyIfTheOriginCannotCarryTheSwarm(int originStreams, int slots, int pieces) {
        Rig viewer = new Rig(Policy.ADAPTIVE, 1, List.of(Rig.track(0, 100)), originStreams, "upload-slots=" + slots);
        viewer.engine.onTrackerReply(0, new AnnounceReply(3600, 0, 100, List.of()));
        viewer.at(0, false).holding(0, pieces - 1);
        assertThat(viewer.take(Command.StartPlayback.class)).isEmpty();

        viewer.holding(0, pieces);
        assertThat(viewer.take(Command.StartPlayback.class)).hasSize(1);
    }

    @Test
    void anOriginThatOtherTitlesHaveMadeShortCountsAsShort() {
        Rig viewer = new Rig(Policy.ADAPTIVE, 1, List.of(Rig.track(0, 100)), 200);
        viewer.engine.onOriginStreams(10);
        viewer.engine.onTrackerReply(0, new AnnounceReply(3600, 0, 100, List.of()));

        viewer.at(0, false).holding(0, 13);
        assertThat(viewer.take(Command.StartPlayback.class)).isEmpty();
        viewer.holding(0, 14);
        assertThat(viewer.take(Command.StartPlayback.class)).hasSize(1);
    }

    @Test
    void aPlayerThatPlainHttpHasStartedIsRescuedThoughTheOriginIsScarce() {
        Rig viewer = new Rig(Policy.ADAPTIVE, 1, List.of(Rig.track(0, 100)), 10);
        viewer.engine.onTrackerReply(0, new AnnounceReply(3600, 0, 100, List.of(Samples.address(1))));
        viewer.read(0);
        assertThat(viewer.askedOfOrigin(Reason.STARTUP)).isEmpty();

        viewer.engine.onPlaybackBegun(0);
        assertThat(viewer.askedOfOrigin(Reason.STARTUP)).containsExactly(0);
    }

    @Test
    void aSeekIsAnnouncedSoonAndAPeerThatNobodyDialsSaysSo() {
        assertThat(rig.take(Command.AskTracker.class))
                .extracting(Command.AskTracker::whereabouts)
                .containsExactly(new Whereabouts(0, 0, true));

        rig.at(90_000, false).pass(2000);
        assertThat(rig.take(Command.AskTracker.class))
                .extracting(Command.AskTracker::whereabouts)
                .containsExactly(new Whereabouts(0, 90_000, true));

        rig.joined().pass(3_600_000);
        assertThat(rig.take(Command.AskTracker.class))
                .extracting(Command.AskTracker::whereabouts)
                .containsExactly(new Whereabouts(0, 90_000, false));
    }

    @ParameterizedTest
    @CsvSource({"true, 19", "false, 30"})
    void nearPeersAreDialledFirstAndOneThatCannotBeDialledFillsAllItsLinksItself(boolean dialledBefore, int dials) {
        if (dialledBefore) {
            rig.engine.onConnected(0, 99, Samples.peerId(99), Samples.address(99), false);
        }
        rig.engine.onTrackerReply(
                0,
                new AnnounceReply(
                        30,
                        0,
                        60,
                        IntStream.range(0, 50).mapToObj(Samples::address).toList(),
                        List.of(Samples.address(55))));

        assertThat(rig.take(Command.Dial.class)).hasSize(dials).startsWith(new Command.Dial(Samples.address(55)));
    }

    /** The viewer holds the first ten seconds, and its neighbours hold nothing. */
    private void withNeighbours(int count) {
        IntStream.rangeClosed(1, count).forEach(link -> rig.connect(link, new BitSet()));
        rig.holding(0, 10).at(0, true);
    }

    private BitSet listed() {
        List<Command.AskOrigin> asked = rig.take(Command.AskOrigin.class);
        assertThat(asked).extracting(Command.AskOrigin::reason).containsExactly(Reason.MISSING);
        return asked.get(0).peer().candidates();
    }

    private void refer(int piece, long millis, PeerAddress... holders) {
        rig.engine.onOriginAnswer(rig.now, piece, new OriginAnswer.Referral(List.of(holders), millis));
    }
}
