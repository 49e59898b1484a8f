package dev.headwater.swarm.engine;

import dev.headwater.swarm.random.SeededRandom;
import java.util.function.IntPredicate;

/** BitTorrent's own rule: the piece that the fewest neighbours hold, with ties left to chance. */
final class RarestFirst implements PiecePicker {
    private final Availability availability;
    private final SeededRandom random;

    RarestFirst(Availability availability, SeededRandom random) {
        this.availability = availability;
        this.random = random;
    }

    @Override
    public int pick(Wants wants, IntPredicate onOffer) {
        return among(wants, wants.first(), Integer.MAX_VALUE, onOffer, Ties.CHANCE);
    }

    enum Ties {
        CHANCE,
        EARLIEST
    }

    /** The rarest on offer among {@code count} wanted pieces, counted from {@code start}. */
    int among(Wants wants, int start, int count, IntPredicate onOffer, Ties ties) {
        int rarest = Wants.NONE;
        int fewest = Integer.MAX_VALUE;
        int tied = 0;
        int seen = 0;
        for (int piece = start; piece != Wants.NONE && seen < count; piece = wants.after(piece)) {
            seen++;
            int holders = availability.holdersOf(piece);
            if (holders > fewest || !onOffer.test(piece)) {
                continue;
            }
            tied = holders < fewest ? 1 : tied + 1;
            fewest = holders;
            if (tied == 1 || (ties == Ties.CHANCE && random.nextInt(tied) == 0)) {
                rarest = piece;
            }
        }
        return rarest;
    }
}
