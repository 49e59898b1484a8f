package dev.headwater.swarm.engine.internal.upload;

import dev.headwater.swarm.engine.internal.availability.Availability;
import dev.headwater.swarm.engine.internal.peers.Neighbour;
import dev.headwater.swarm.engine.internal.peers.Neighbours;
import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.title.PieceTimes;

/**
 * What peers do about a flash crowd in D'Acunto et al., V. A peer sees a flash crowd when too many of its neighbours
 * hold less than half of the title. If its own download is then slower than playback, it uploads to no newcomer, so
 * that the swarm's upload capacity goes to the viewers that are already playing. A peer that wants no more pieces
 * excludes newcomers whenever it sees a flash crowd.
 *
 * <p>The paper does not say how a peer's progress is measured. Here it is measured over one round of tit-for-tat.
 */
final class FlashCrowdGuard {

    private final double threshold;

    private final PieceTimes times;
    private final Neighbours neighbours;
    private final Availability availability;
    private final WantedPieces wanted;
    private long measuredAt;
    private long reachedMillis;
    private boolean excludingNewcomers;

    FlashCrowdGuard(UnchokerContext context) {
        this.threshold = context.tuning().number(Setting.FLASH_CROWD_THRESHOLD);
        this.times = context.times();
        this.neighbours = context.neighbours();
        this.availability = context.availability();
        this.wanted = context.wanted();
        this.measuredAt = context.startedAt();
    }

    /** Called before each rechoke round. */
    void measure(long now) {
        excludingNewcomers = (wanted.first() == WantedPieces.NONE || isSlowerThanPlayback(now)) && seesFlashCrowd();
    }

    boolean excludes(Neighbour neighbour) {
        return excludingNewcomers && availability.piecesOf(neighbour).isEmpty();
    }

    private boolean seesFlashCrowd() {
        int pieces = wanted.piecesInUse() > 0 ? wanted.piecesInUse() : times.pieceCount();
        long behind = neighbours.all().stream()
                .filter(neighbour -> 2 * availability.piecesOf(neighbour).cardinality() < pieces)
                .count();
        return behind > threshold * neighbours.count();
    }

    /** Measures the paper's sequential progress: how far the first missing piece has moved since the last round. */
    private boolean isSlowerThanPlayback(long now) {
        long reached = times.startMillis(wanted.first());
        boolean slower = reached - reachedMillis < now - measuredAt;
        reachedMillis = reached;
        measuredAt = now;
        return slower;
    }
}
