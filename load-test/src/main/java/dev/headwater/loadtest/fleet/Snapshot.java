package dev.headwater.loadtest.fleet;

import dev.headwater.loadtest.player.Score;
import dev.headwater.simulator.result.Run;
import java.time.Instant;
import java.util.Map;

/**
 * A load test's statistics at one moment.
 *
 * @param zero the time from which arrivals count
 * @param seconds the time since then
 * @param run everything recorded so far, including the viewers that are still watching
 * @param states the number of viewers in each playback state
 * @param expected the number of viewers that have yet to arrive
 * @param failures the number of failed requests for each cause
 * @param strain how well the load generator itself has kept up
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

    /** The origin's sending rate between the last two samples, in bytes per second. */
    public double originRate() {
        return run.samples().isEmpty() ? 0 : run.originRateAt(run.samples().size() - 1);
    }
}
