package dev.headwater.swarm.engine;

import java.util.function.IntPredicate;

/** Chooses one of the wanted pieces. */
@FunctionalInterface
interface PiecePicker {
    /** One of the wanted pieces that are on offer, or {@link Wants#NONE}. */
    int pick(Wants wants, IntPredicate onOffer);
}
