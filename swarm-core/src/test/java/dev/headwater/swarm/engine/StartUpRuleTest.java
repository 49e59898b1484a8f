package dev.headwater.swarm.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.policy.Policy;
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
        Rig rig = new Rig(policy).at(0, false);
        int held = 0;

        while (rig.take(Command.StartPlayback.class).isEmpty()) {
            rig.pass(millisPerPiece);
            rig.engine.onPieceFromOrigin(rig.now, held++);
        }

        assertThat(held).isEqualTo(pieces);
    }

    @Test
    void theWaitForAFirstUnchokeDoesNotCountAgainstTheRate() {
        Rig rig = new Rig(Policy.ZIPF).at(0, false);
        rig.connect(1, Samples.pieces(0, Rig.PIECES));
        rig.pass(500_000);

        rig.receive(1, Signal.UNCHOKE);
        rig.pass(1000);
        rig.holding(0, 10);

        assertThat(rig.take(Command.StartPlayback.class)).hasSize(1);
    }

    @Test
    void aRealPlayerIsHeldForTenSecondsAtMost() {
        Rig rig = new Rig(Policy.WINDOW);
        rig.read(0);

        rig.pass(StartUpRule.LONGEST_HOLD_MILLIS - 1);
        assertThat(rig.take(Command.StartPlayback.class)).isEmpty();
        rig.pass(1);

        assertThat(rig.take(Command.StartPlayback.class)).hasSize(1);
    }
}
