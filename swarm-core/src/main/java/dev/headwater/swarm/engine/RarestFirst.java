package dev.headwater.swarm.engine;

import dev.headwater.swarm.random.SeededRandom;
import java.util.BitSet;

/** BitTorrent's own rule: the piece that the fewest neighbours hold, with ties left to chance. */
final class RarestFirst implements PiecePicker {
    private final Availability availability;
    private final SeededRandom random;

    RarestFirst(Availability availability, SeededRandom random) {
        this.availability = availability;
        this.random = random;
    }

    @Override
    public int pick(Wants wants, BitSet offer) {
        return between(wants, offer, 0, Integer.MAX_VALUE, Ties.CHANCE);
    }

    enum Ties {
        CHANCE,
        EARLIEST
    }

    /** The rarest of the offer from one rank in playing order up to, but without, another. */
    int between(Wants wants, BitSet offer, int fromRank, int toRank, Ties ties) {
        int rarest = Wants.NONE;
        int fewest = Integer.MAX_VALUE;
        int tied = 0;
        int end = wants.order().numberBound(toRank);
        for (int piece = offer.nextSetBit(0); piece >= 0 && piece < end; piece = offer.nextSetBit(piece + 1)) {
            int holders = availability.holdersOf(piece);
            int rank = wants.rankOf(piece);
            if (holders > fewest || rank < fromRank || rank >= toRank) {
                continue;
            }
            tied = holders < fewest ? 1 : tied + 1;
            fewest = holders;
            if (tied == 1 || (ties == Ties.CHANCE ? random.nextInt(tied) == 0 : rank < wants.rankOf(rarest))) {
                rarest = piece;
            }
        }
        return rarest;
    }
}
