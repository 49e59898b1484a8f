package dev.headwater.swarm.engine;

import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.random.SeededRandom;
import java.util.function.IntPredicate;

/**
 * BiToS (Vlavianos, Iliofotou and Faloutsos, V-A). The wanted pieces that play soonest form a high-priority set of
 * fixed size. A coin chooses between that set and the rest, and the rarest piece in the chosen set is taken. The near
 * pieces keep the viewer playing; the far ones give it something to trade. If the chosen set has nothing on offer, the
 * other is tried, so that a neighbour's upload is never left idle by a coin.
 */
final class BitosPicker implements PiecePicker {
    private final RarestFirst rarest;
    private final RarestFirst.Ties ties;
    private final double share;
    private final double chance;
    private final SeededRandom random;

    BitosPicker(RarestFirst rarest, RarestFirst.Ties ties, Tuning tuning, SeededRandom random) {
        this.rarest = rarest;
        this.ties = ties;
        this.share = tuning.number(Setting.PRIORITY_SHARE);
        this.chance = tuning.number(Setting.PRIORITY_CHANCE);
        this.random = random;
    }

    @Override
    public int pick(Wants wants, IntPredicate onOffer) {
        boolean highPriority = random.chance(chance);
        int piece = pickFrom(highPriority, wants, onOffer);
        return piece != Wants.NONE ? piece : pickFrom(!highPriority, wants, onOffer);
    }

    private int pickFrom(boolean highPriority, Wants wants, IntPredicate onOffer) {
        int size = (int) Math.max(1, Math.round(share * wants.piecesInUse()));
        int start = wants.first();
        if (highPriority) {
            return rarest.among(wants, start, size, onOffer, ties);
        }
        for (int skipped = 0; skipped < size && start != Wants.NONE; skipped++) {
            start = wants.after(start);
        }
        return rarest.among(wants, start, Integer.MAX_VALUE, onOffer, ties);
    }
}
