package dev.headwater.swarm.engine;

import java.util.BitSet;

/** Chooses one of the wanted pieces. */
@FunctionalInterface
interface PiecePicker {
    /**
     * One of the offer, or {@link Wants#NONE}.
     *
     * @param offer at least one piece, all of them wanted and not yet asked for
     */
    int pick(Wants wants, BitSet offer);
}
