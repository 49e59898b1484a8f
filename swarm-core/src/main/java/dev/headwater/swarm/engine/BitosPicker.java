package dev.headwater.swarm.engine;

import dev.headwater.swarm.random.SeededRandom;
import java.util.BitSet;

/**
 * BiToS (Vlavianos, Iliofotou and Faloutsos, V-A). The wanted pieces that play soonest form a high-priority set of
 * fixed size. A coin chooses between that set and the rest, and the rarest piece in the chosen set is taken. The near
 * pieces keep the viewer playing; the far ones give it something to trade. If the chosen set has nothing on offer, the
 * other is tried, so that a neighbour's upload is never left idle by a coin .
 */
final class BitosPicker implements PiecePicker {
    private final RarestFirst rarest;
    private final RarestFirst.Ties ties;
    private final PrioritySet priority;
    private final SeededRandom random;

    BitosPicker(RarestFirst rarest, RarestFirst.Ties ties, PrioritySet priority, SeededRandom random) {
        this.rarest = rarest;
        this.ties = ties;
        this.priority = priority;
        this.random = random;
    }

    @Override
    public int pick(Wants wants, BitSet offer) {

        int boundary = priority.endRank(wants);
        boolean highPriority = random.chance(priority.chance());
        int piece = pickFrom(highPriority, boundary, wants, offer);

        return piece == Wants.NONE ? pickFrom(!highPriority, boundary, wants, offer) : piece;
    }

    private int pickFrom(boolean highPriority, int boundary, Wants wants, BitSet offer) {
        return highPriority
                ? rarest.between(wants, offer, 0, boundary, ties)
                : rarest.between(wants, offer, boundary, Integer.MAX_VALUE, ties);
    }
}
