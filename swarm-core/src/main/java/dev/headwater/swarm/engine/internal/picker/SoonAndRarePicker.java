package dev.headwater.swarm.engine.internal.picker;

import dev.headwater.swarm.engine.internal.availability.Availability;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.engine.internal.playback.StartUpRule;
import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import dev.headwater.swarm.random.SeededRandom;
import java.util.BitSet;

/**
 * The adaptive policy's picker. It takes the piece with the lowest product of its time left and the square root of its
 * number of holders.
 *
 * <p>Since that compares ratios, the one rule takes pieces nearly in order when the buffer is short, and the rarest of
 * a wide range when it is long. A little jitter keeps neighbours that play in step from all taking the same piece,
 * which would leave them nothing to trade.
 *
 * <p>A piece that is due within three pieces' playing time goes before all others.
 */
public final class SoonAndRarePicker implements PiecePicker {
    /** A piece that is due within the playing time of this many pieces is taken first, however common it is. */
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
    public boolean weighsDeadlines() {
        return true;
    }

    @Override
    public int pick(BitSet offer) {
        WantedPieces wanted = demand.wanted();
        double leadMillis = startUp.requiredBufferMillis() - URGENT_PIECES * wanted.playMillis();
        int best = WantedPieces.NONE;
        double lowestCost = Double.MAX_VALUE;
        int end = Integer.MAX_VALUE;
        for (int piece = offer.nextSetBit(0); piece >= 0 && piece < end; piece = offer.nextSetBit(piece + 1)) {
            double millis = leadMillis + demand.timeLeftMillis(piece);
            if (millis <= 0) {
                return wanted.soonestOf(offer);
            }
            double cost =
                    millis * Math.sqrt(Math.max(1, availability.holdersOf(piece))) * (1 + JITTER * random.nextDouble());
            if (cost < lowestCost) {
                best = piece;
                lowestCost = cost;
                // Beyond this position even a piece with a single holder would cost more, so the search ends there.
                long reach = demand.positionMillis() + (long) (lowestCost - leadMillis);
                end = wanted.order().numberBound(wanted.order().firstRankFrom(reach + 1));
            }
        }
        return best;
    }
}
