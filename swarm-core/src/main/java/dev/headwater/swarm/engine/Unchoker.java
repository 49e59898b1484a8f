package dev.headwater.swarm.engine;

import dev.headwater.swarm.random.SeededRandom;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Decides whom to upload to. {@link UploadSlots} carries it out. */
interface Unchoker {
    /** Whom to give a slot that has come free, or null if nobody is waiting. */
    @Nullable
    Neighbour successor(long now);

    /** Whether the neighbour, having been sent a whole piece, must now compete for its slot again. */
    boolean reopens(long now, Neighbour holder);

    /** Whether the neighbour is to get no slot, even a free one. */
    default boolean bars(Neighbour neighbour) {
        return false;
    }

    /** How many of the slots to use just now. */
    default int width(long now, List<Neighbour> holders, int slots) {
        return slots;
    }

    /** Called at every rechoke interval, before any slot that is not in use is reopened. */
    default void holdRound(long now) {}

    /** The waiting neighbour with the greatest merit, with ties left to chance; null if none is waiting. */
    static @Nullable Neighbour best(
            List<Neighbour> all, Predicate<Neighbour> waiting, ToLongFunction<Neighbour> merit, SeededRandom random) {
        Neighbour best = null;
        long greatest = Long.MIN_VALUE;
        int tied = 0;
        for (Neighbour neighbour : all) {
            if (waiting.test(neighbour) && merit.applyAsLong(neighbour) >= greatest) {
                tied = merit.applyAsLong(neighbour) > greatest ? 1 : tied + 1;
                greatest = merit.applyAsLong(neighbour);
                best = tied == 1 || random.nextInt(tied) == 0 ? neighbour : best;
            }
        }
        return best;
    }
}
