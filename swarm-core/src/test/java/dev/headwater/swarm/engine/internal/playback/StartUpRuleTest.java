package dev.headwater.swarm.engine.internal.playback;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.EngineFixture;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.tracker.AnnounceReply;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StartUpRuleTest {
    @ParameterizedTest
    @CsvSource({
        "SMPR, 5000, 1",
        "ZIPF, 100, 10",
        "WINDOW, 100, 20",
        // The rest must come within the title's 100 s: 2 s for each of the last 50.
        "ZIPF, 2000, 50"
    })
    void playbackStartsWhenEnoughHasComeFastEnough(Policy policy, long millisPerPiece, int pieces) {
        EngineFixture fixture = new EngineFixture(policy).at(0, false);
        int held = 0;

        while (fixture.take(Command.StartPlayback.class).isEmpty()) {
            fixture.pass(millisPerPiece);
            fixture.engine.onPieceFromOrigin(fixture.now, held++);
        }

        assertThat(held).isEqualTo(pieces);
    }

    @Test
    void theWaitForAFirstUnchokeDoesNotCountAgainstTheRate() {
        EngineFixture fixture = new EngineFixture(Policy.ZIPF).at(0, false);
        fixture.connect(1, Samples.pieces(0, EngineFixture.PIECES));
        fixture.pass(500_000);

        fixture.receive(1, Signal.UNCHOKE);
        fixture.pass(1000);
        fixture.holding(0, 10);

        assertThat(fixture.take(Command.StartPlayback.class)).hasSize(1);
    }

    @Test
    void thePapersRulesHoldARealPlayerForTenSecondsAtMost() {
        EngineFixture fixture = new EngineFixture(Policy.WINDOW);
        fixture.read(0);

        fixture.pass(StartUpRule.MAX_HOLD_MILLIS - 1);
        assertThat(fixture.take(Command.StartPlayback.class)).isEmpty();
        fixture.pass(1);

        assertThat(fixture.take(Command.StartPlayback.class)).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource({"200, 4, 1", "10, 4, 11", "10, 0, 21"})
    void playbackWaitsForABufferOnlyIfTheOriginCannotCarryTheSwarm(int originStreams, int slots, int pieces) {
        EngineFixture viewer = new EngineFixture(
                Policy.ADAPTIVE, 1, List.of(EngineFixture.track(0, 100)), originStreams, "upload-slots=" + slots);
        viewer.engine.onTrackerReply(0, new AnnounceReply(3600, 0, 100, List.of()));
        viewer.at(0, false).holding(0, pieces - 1);
        assertThat(viewer.take(Command.StartPlayback.class)).isEmpty();

        viewer.holding(0, pieces);
        assertThat(viewer.take(Command.StartPlayback.class)).hasSize(1);
    }

    @Test
    void anOriginWhoseCapacityOtherTitlesHaveTakenCountsAsScarce() {
        EngineFixture viewer = new EngineFixture(Policy.ADAPTIVE, 1, List.of(EngineFixture.track(0, 100)), 200);
        viewer.engine.onOriginStreams(10);
        viewer.engine.onTrackerReply(0, new AnnounceReply(3600, 0, 100, List.of()));

        viewer.at(0, false).holding(0, 10);
        assertThat(viewer.take(Command.StartPlayback.class)).isEmpty();
        viewer.holding(0, 11);
        assertThat(viewer.take(Command.StartPlayback.class)).hasSize(1);
    }

    @Test
    void aScarceOriginHoldsARealPlayerForAsLongAsItTakesAndSaysHowFarItHasGot() {
        EngineFixture viewer = readerIn(100, 10).holding(0, 7);

        viewer.pass(120_000);
        assertThat(viewer.take(Command.StartPlayback.class)).isEmpty();
        assertThat(viewer.engine.startUpProgress(viewer.now)).isBetween(0.05, 0.5);
        assertThat(viewer.status().positionMillis()).isZero();

        viewer.holding(0, 20);
        assertThat(viewer.take(Command.StartPlayback.class)).hasSize(1);
        assertThat(viewer.engine.startUpProgress(viewer.now)).isEqualTo(1);
    }

    /** At half of real time, 45 of the 100 s must be buffered, where 11 s are enough for a quick download. */
    @Test
    void aSlowDownloadMustFirstBufferItsShortfall() {
        EngineFixture viewer = readerIn(100, 10);
        int held = 0;
        while (viewer.take(Command.StartPlayback.class).isEmpty()) {
            viewer.pass(2_000);
            viewer.engine.onPieceFromOrigin(viewer.now, held++);
        }

        assertThat(held).isEqualTo(45);
    }

    @ParameterizedTest
    @CsvSource({"2, true", "300, false"})
    void theFirstOfACrowdCountsTheSwarmAgainBeforeItStarts(int laterCount, boolean starts) {
        EngineFixture viewer = readerIn(1, 10);
        viewer.take(Command.AskTracker.class);
        viewer.pass(3_000);

        viewer.holding(0, 1);
        assertThat(viewer.take(Command.AskTracker.class)).hasSize(1);
        assertThat(viewer.take(Command.StartPlayback.class)).isEmpty();

        viewer.engine.onTrackerReply(viewer.now, new AnnounceReply(3600, 0, laterCount, List.of()));
        assertThat(viewer.take(Command.StartPlayback.class)).hasSize(starts ? 1 : 0);
    }

    private static EngineFixture readerIn(int swarmSize, int originStreams) {
        EngineFixture viewer =
                new EngineFixture(Policy.ADAPTIVE, 1, List.of(EngineFixture.track(0, 100)), originStreams);
        viewer.engine.onTrackerReply(0, new AnnounceReply(3600, 0, swarmSize, List.of()));
        viewer.read(0);
        return viewer;
    }
}
