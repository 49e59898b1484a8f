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
    void aRealPlayerIsHeldForTenSecondsAtMost() {
        EngineFixture fixture = new EngineFixture(Policy.WINDOW);
        fixture.read(0);

        fixture.pass(StartUpRule.MAX_HOLD_MILLIS - 1);
        assertThat(fixture.take(Command.StartPlayback.class)).isEmpty();
        fixture.pass(1);

        assertThat(fixture.take(Command.StartPlayback.class)).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource({"200, 4, 1", "10, 4, 14", "10, 0, 28"})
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

        viewer.at(0, false).holding(0, 13);
        assertThat(viewer.take(Command.StartPlayback.class)).isEmpty();
        viewer.holding(0, 14);
        assertThat(viewer.take(Command.StartPlayback.class)).hasSize(1);
    }
}
