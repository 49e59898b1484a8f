package dev.headwater.loadtest.fleet;

import dev.headwater.loadtest.player.Score;
import dev.headwater.simulator.result.Outcome;
import dev.headwater.simulator.scenario.Cast;
import java.util.Map;
import java.util.Optional;

/**
 * One viewer's statistics at one moment.
 *
 * @param spec the viewer as the scenario describes it
 * @param score its playback statistics, which are empty until it has arrived
 * @param originBytes the bytes that it got from the origin, by the reason that they were requested
 */
record ViewerSnapshot(
        Cast.Viewer spec, Optional<Score> score, Map<String, Long> originBytes, long peerBytes, long queries) {

    Optional<Outcome> outcome() {
        return score.map(stats -> new Outcome(
                spec.group().name(),
                spec.measured(),
                stats.state() == Score.State.FINISHED,
                stats.startupMillis() / 1000.0,
                stats.stalledMillis() / 1000.0,
                stats.seeks(),
                stats.seekingMillis() / 1000.0,
                stats.piecesDue(),
                stats.piecesLate(),
                stats.bytesPlayed()));
    }
}
