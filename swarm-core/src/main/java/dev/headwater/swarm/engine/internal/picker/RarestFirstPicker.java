package dev.headwater.swarm.engine.internal.picker;

import dev.headwater.swarm.engine.internal.availability.Availability;
import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import dev.headwater.swarm.random.SeededRandom;
import java.util.BitSet;

/** BitTorrent's own rule: takes the piece that the fewest neighbours hold, with ties broken at random. */
public final class RarestFirstPicker implements PiecePicker {
    private final WantedPieces wanted;
    private final Availability availability;
    private final SeededRandom random;

    public RarestFirstPicker(PickerContext context) {
        this.wanted = context.demand().wanted();
        this.availability = context.availability();
        this.random = context.random();
    }

    @Override
    public int pick(BitSet offer) {
        return between(offer, 0, Integer.MAX_VALUE, Ties.RANDOM);
    }

    /** Which of several equally rare pieces is taken. */
    enum Ties {
        RANDOM,
        EARLIEST
    }

    /**
     * The rarest piece of the offer whose rank in playing order is at least {@code fromRank} and below {@code toRank},
     * or {@link WantedPieces#NONE}.
     */
    int between(BitSet offer, int fromRank, int toRank, Ties ties) {
        int rarest = WantedPieces.NONE;
        int fewest = Integer.MAX_VALUE;
        int tied = 0;
        int end = wanted.order().numberBound(toRank);
        for (int piece = offer.nextSetBit(0); piece >= 0 && piece < end; piece = offer.nextSetBit(piece + 1)) {
            int holders = availability.holdersOf(piece);
            int rank = wanted.rankOf(piece);
            if (holders > fewest || rank < fromRank || rank >= toRank) {
                continue;
            }
            tied = holders < fewest ? 1 : tied + 1;
            fewest = holders;
            if (tied == 1 || (ties == Ties.RANDOM ? random.nextInt(tied) == 0 : rank < wanted.rankOf(rarest))) {
                rarest = piece;
            }
        }
        return rarest;
    }
}
