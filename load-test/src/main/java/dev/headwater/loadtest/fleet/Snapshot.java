package dev.headwater.loadtest.fleet;

import dev.headwater.loadtest.player.Score;
import dev.headwater.simulator.result.Run;
import java.time.Instant;
import java.util.Map;

/**
 * A fleet at one moment.
 *
 * @param run all that has been recorded so far, with the viewers that are still there
 * @param states how many viewers are in each
 * @param expected how many have yet to arrive
 * @param failures failed requests, by their cause
 */
public record Snapshot(
        Instant zero,
        double seconds,
        Run run,
        Map<Score.State, Integer> states,
        int expected,
        long wrongPieces,
        Map<String, Long> failures,
        Strain strain) {

    public int inState(Score.State state) {
        return states.getOrDefault(state, 0);
    }

    /** In bytes a second, between the last two samples. */
    public double originRate() {
        return run.samples().isEmpty() ? 0 : run.originRateAt(run.samples().size() - 1);
    }
}
