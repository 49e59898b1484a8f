package dev.headwater.loadtest.fleet;

import dev.headwater.loadtest.player.Score;
import dev.headwater.simulator.result.Outcome;
import dev.headwater.simulator.scenario.Cast;
import java.util.Map;
import java.util.Optional;

/**
 * One viewer at one moment.
 *
 * @param score empty until it has arrived
 * @param originBytes by the reason that they were asked for
 */
record Account(Cast.Viewer role, Optional<Score> score, Map<String, Long> originBytes, long peerBytes, long queries) {

    Optional<Outcome> outcome() {
        return score.map(kept -> new Outcome(
                role.group().name(),
                role.measured(),
                kept.state() == Score.State.FINISHED,
                kept.startupMillis() / 1000.0,
                kept.stalledMillis() / 1000.0,
                kept.seeks(),
                kept.seekingMillis() / 1000.0,
                kept.piecesDue(),
                kept.piecesLate(),
                kept.bytesPlayed()));
    }
}
