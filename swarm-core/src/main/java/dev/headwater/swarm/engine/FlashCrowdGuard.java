package dev.headwater.swarm.engine;

import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.title.PieceTimes;

/**
 * The sharers' part in D'Acunto et al., V. A peer is in a flash crowd when too many of its neighbours hold less than
 * half of the title. If its own progress is then slower than playback, it uploads to no newcomer, so that what upload
 * there is goes to those already playing. A peer that needs nothing goes by the crowd alone.
 */
final class FlashCrowdGuard {
    private final boolean enabled;
    private final double threshold;

    private final PieceTimes times;
    private final Neighbours neighbours;
    private final Wants wants;
    private long measuredAt;
    private long reachedMillis;
    private boolean barring;

    FlashCrowdGuard(EngineConfig config, Neighbours neighbours, Wants wants, long now) {
        this.measuredAt = now;
        this.enabled = config.policy().unchoking() == Policy.Unchoking.SHARERS_FIRST;
        this.threshold = config.tuning().number(Setting.FLASH_CROWD_THRESHOLD);

        this.times = config.times();
        this.neighbours = neighbours;
        this.wants = wants;
    }

    /** Before each round of unchoking. */
    void measure(long now) {
        if (enabled) {
            barring = (wants.first() == Wants.NONE || isSlowerThanPlayback(now)) && seesFlashCrowd();
        }
    }

    boolean bars(Neighbour neighbour) {
        return barring && neighbour.pieces.isEmpty();
    }

    private boolean seesFlashCrowd() {
        int pieces = wants.piecesInUse() > 0 ? wants.piecesInUse() : times.pieceCount();
        long behind = neighbours.all().stream()
                .filter(neighbour -> 2 * neighbour.pieces.cardinality() < pieces)
                .count();
        return behind > threshold * neighbours.count();
    }

    /** Their sequential progress: how far the first piece lacking has moved since the last round. */
    private boolean isSlowerThanPlayback(long now) {
        long reached = times.startMillis(wants.first());
        boolean slower = reached - reachedMillis < now - measuredAt;
        reachedMillis = reached;
        measuredAt = now;
        return slower;
    }
}
