package dev.headwater.swarm.engine.internal.upload;

import dev.headwater.swarm.engine.internal.peers.Neighbour;
import dev.headwater.swarm.engine.internal.peers.Neighbours;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.random.SeededRandom;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Tit-for-tat as in Carlsson et al. (5): a slot is given out again after every piece. With n slots, it goes to a random
 * interested neighbour one time in n, and otherwise to the one that is now sending to this peer fastest.
 */
public final class PerPieceUnchoker implements Unchoker {
    private final int maxSlots;
    private final Neighbours neighbours;
    private final ToLongFunction<Neighbour> currentPieceMillis;
    private final SeededRandom random;

    public PerPieceUnchoker(UnchokerContext context) {
        this.maxSlots = context.tuning().count(Setting.UPLOAD_SLOTS);
        this.neighbours = context.neighbours();
        this.currentPieceMillis = context.currentPieceMillis();
        this.random = context.random();
    }

    @Override
    public @Nullable Neighbour next(long now, Slots slots) {
        boolean optimistic = random.chance(1.0 / maxSlots);
        return Unchoker.best(
                neighbours.all(),
                slots::isWaiting,
                neighbour -> optimistic ? 0 : -currentPieceMillis.applyAsLong(neighbour),
                random);
    }

    @Override
    public boolean mustCompete(long now, Neighbour unchoked, Slots slots) {
        return true;
    }
}
