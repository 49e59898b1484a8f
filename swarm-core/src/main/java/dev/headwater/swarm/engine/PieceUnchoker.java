package dev.headwater.swarm.engine;

import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.random.SeededRandom;
import org.jspecify.annotations.Nullable;

/**
 * Tit-for-tat as Carlsson et al. have it (5): a slot is given anew after every piece. With n slots, one time in n it
 * goes to a random interested neighbour, and otherwise to the one that is sending to this peer fastest just now.
 */
final class PieceUnchoker implements Unchoker {
    private final int slots;
    private final Neighbours neighbours;
    private final SeededRandom random;

    PieceUnchoker(Tuning tuning, Neighbours neighbours, SeededRandom random) {
        this.slots = tuning.count(Setting.UPLOAD_SLOTS);
        this.neighbours = neighbours;
        this.random = random;
    }

    @Override
    public @Nullable Neighbour successor(long now) {
        boolean optimistic = random.chance(1.0 / slots);
        return Unchoker.best(
                neighbours.all(), Neighbour::isWaiting, neighbour -> optimistic ? 0 : speedOf(neighbour), random);
    }

    @Override
    public boolean reopens(long now, Neighbour holder) {
        return true;
    }

    private static long speedOf(Neighbour neighbour) {
        return neighbour.requested.isEmpty() ? 0 : Long.MAX_VALUE - neighbour.lastPieceMillis;
    }
}
