package dev.headwater.swarm.engine.internal.upload;

import dev.headwater.swarm.engine.internal.peers.Neighbour;
import dev.headwater.swarm.random.SeededRandom;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** The choking algorithm: it decides which neighbours this peer uploads to. {@link UploadSlots} carries that out. */
public interface Unchoker {
    /** What an unchoker may know of the upload slots. */
    interface Slots {
        /** The neighbours that hold a slot. */
        List<Neighbour> unchoked();

        /** Whether the neighbour has said that it wants pieces from this peer. */
        boolean isInterested(Neighbour neighbour);

        /** Whether the neighbour is interested and choked, or is competing to keep its slot. */
        boolean isWaiting(Neighbour neighbour);

        long unchokedAt(Neighbour neighbour);

        /** When the neighbour was unchoked, or was last sent a whole piece. */
        long servedAt(Neighbour neighbour);
    }

    /** Chooses the neighbour that gets a free slot. Returns null if none is waiting. */
    @Nullable
    Neighbour next(long now, Slots slots);

    /** Whether an unchoked neighbour that is between two pieces must now compete for its slot again. */
    boolean mustCompete(long now, Neighbour unchoked, Slots slots);

    /** Whether the neighbour must get no slot, even a free one. */
    default boolean excludes(Neighbour neighbour) {
        return false;
    }

    /** How many of the {@code maxSlots} to use now. */
    default int slotsToUse(long now, int maxSlots, Slots slots) {
        return maxSlots;
    }

    /** Called at every rechoke interval, before the slots are given out again. */
    default void onRechoke(long now, Slots slots) {}

    /** The first request after an unchoke has come, so long after it. */
    default void onRoundTrip(Neighbour neighbour, long millis) {}

    /** The neighbour has sent a piece to this peer. */
    default void onPieceFrom(Neighbour neighbour) {}

    /** The eligible neighbour with the highest score, with ties broken at random. Returns null if none is eligible. */
    static @Nullable Neighbour best(
            List<Neighbour> all, Predicate<Neighbour> eligible, ToLongFunction<Neighbour> score, SeededRandom random) {
        Neighbour best = null;
        long highest = Long.MIN_VALUE;
        int tied = 0;
        for (Neighbour neighbour : all) {
            if (!eligible.test(neighbour)) {
                continue;
            }
            long own = score.applyAsLong(neighbour);
            if (own >= highest) {
                tied = own > highest ? 1 : tied + 1;
                highest = own;
                best = tied == 1 || random.nextInt(tied) == 0 ? neighbour : best;
            }
        }
        return best;
    }
}
