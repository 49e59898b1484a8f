package dev.headwater.swarm.engine.internal.picker;

import dev.headwater.swarm.engine.internal.availability.Availability;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.engine.internal.playback.StartUpRule;
import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import dev.headwater.swarm.random.SeededRandom;
import java.util.BitSet;

/**
 * Weighs a piece's time left against how few neighbours hold it. The weighing is by ratios, so the same rule takes
 * pieces nearly in order when the buffer is short, and the rarest of a wide stretch when it is long. A little chance
 * keeps neighbours that are in step from all taking the same piece, which would leave them nothing to trade.
 */
public final class SoonAndRarePicker implements PiecePicker {
    /** A piece that is due within so many is taken whatever its rarity. */
    private static final int URGENT_PIECES = 3;

    private static final double JITTER = 0.1;

    private final Availability availability;
    private final PlaybackDemand demand;
    private final StartUpRule startUp;
    private final SeededRandom random;

    public SoonAndRarePicker(PickerContext context) {
        this.availability = context.availability();
        this.demand = context.demand();
        this.startUp = context.startUp();
        this.random = context.random();
    }

    @Override
    public int pick(BitSet offer) {
        WantedPieces wanted = demand.wanted();
        double leadMillis = startUp.requiredBufferMillis() - URGENT_PIECES * wanted.playMillis();
        int best = WantedPieces.NONE;
        double least = Double.MAX_VALUE;
        int end = Integer.MAX_VALUE;
        for (int piece = offer.nextSetBit(0); piece >= 0 && piece < end; piece = offer.nextSetBit(piece + 1)) {
            double millis = leadMillis + demand.timeLeftMillis(piece);
            if (millis <= 0) {
                return wanted.soonestOf(offer);
            }
            double weight =
                    millis * Math.sqrt(Math.max(1, availability.holdersOf(piece))) * (1 + JITTER * random.nextDouble());
            if (weight < least) {
                best = piece;
                least = weight;
                // Not even a piece with one holder can win from further away than this.
                long reach = demand.positionMillis() + (long) (least - leadMillis);
                end = wanted.order().numberBound(wanted.order().firstRankFrom(reach + 1));
            }
        }
        return best;
    }
}
