package dev.headwater.swarm.engine;

import dev.headwater.swarm.random.SeededRandom;
import java.util.BitSet;

/**
 * Weighs a piece's time left against how few neighbours hold it. The weighing is by ratios, so the same rule takes
 * pieces nearly in order when the buffer is short, and the rarest of a wide stretch when it is long. A little chance
 * keeps neighbours that are in step from all taking the same piece, which would leave them nothing to trade.
 */
final class SoonAndRarePicker implements PiecePicker {
    /** A piece that is due within so many is taken whatever its rarity. */
    private static final int URGENT_PIECES = 3;

    private static final double JITTER = 0.1;

    private final Availability availability;
    private final Viewing viewing;
    private final StartUpRule startUp;
    private final SeededRandom random;

    SoonAndRarePicker(Availability availability, Viewing viewing, StartUpRule startUp, SeededRandom random) {
        this.availability = availability;
        this.viewing = viewing;
        this.startUp = startUp;
        this.random = random;
    }

    @Override
    public int pick(Wants wants, BitSet offer) {
        double leadMillis = startUp.bufferAwaitedMillis() - URGENT_PIECES * wants.playMillis();
        int best = Wants.NONE;
        double least = Double.MAX_VALUE;
        int end = Integer.MAX_VALUE;
        for (int piece = offer.nextSetBit(0); piece >= 0 && piece < end; piece = offer.nextSetBit(piece + 1)) {
            double millis = leadMillis + viewing.timeLeftMillis(piece);
            if (millis <= 0) {
                return wants.soonestOf(offer);
            }
            double weight =
                    millis * Math.sqrt(Math.max(1, availability.holdersOf(piece))) * (1 + JITTER * random.nextDouble());
            if (weight < least) {
                best = piece;
                least = weight;
                // Not even a piece with one holder can win from further away than this.
                long reach = viewing.playhead().positionMillis() + (long) (least - leadMillis);
                end = wants.order().numberBound(wants.order().firstRankFrom(reach + 1));
            }
        }
        return best;
    }
}
