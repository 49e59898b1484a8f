package dev.headwater.swarm.engine.internal.picker;

import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.random.SeededRandom;
import java.util.BitSet;

/**
 * BiToS (Vlavianos, Iliofotou and Faloutsos, V-A). The wanted pieces that play soonest form a {@link PrioritySet} of
 * fixed size. A weighted coin chooses between that set and the remaining pieces, and the rarest piece in the chosen set
 * is taken. The near pieces keep the viewer playing, and the far ones give it something to trade.
 *
 * <p>If the neighbour has nothing in the chosen set, the other set is tried, so that the coin never leaves an upload
 * slot idle.
 */
public final class BitosPicker implements PiecePicker {

    private final RarestFirstPicker rarest;
    private final RarestFirstPicker.Ties ties;
    private final PrioritySet priority;
    private final SeededRandom random;

    /** Breaks ties between equally rare pieces as the setting {@code priority-random-ties} says. */
    public BitosPicker(PickerContext context) {
        this(
                context,
                context.tuning().isOn(Setting.PRIORITY_RANDOM_TIES)
                        ? RarestFirstPicker.Ties.RANDOM
                        : RarestFirstPicker.Ties.EARLIEST);
    }

    private BitosPicker(PickerContext context, RarestFirstPicker.Ties ties) {

        this.rarest = new RarestFirstPicker(context);
        this.ties = ties;
        this.priority = context.prioritySet();
        this.random = context.random();
    }

    public static PiecePicker withRandomTies(PickerContext context) {
        return new BitosPicker(context, RarestFirstPicker.Ties.RANDOM);
    }

    public static PiecePicker withTiesToTheEarliest(PickerContext context) {
        return new BitosPicker(context, RarestFirstPicker.Ties.EARLIEST);
    }

    @Override
    public int pick(BitSet offer) {
        int boundary = priority.endRank();
        boolean highPriority = random.chance(priority.chance());
        int piece = pickFrom(highPriority, boundary, offer);
        return piece == WantedPieces.NONE ? pickFrom(!highPriority, boundary, offer) : piece;
    }

    private int pickFrom(boolean highPriority, int boundary, BitSet offer) {
        return highPriority
                ? rarest.between(offer, 0, boundary, ties)
                : rarest.between(offer, boundary, Integer.MAX_VALUE, ties);
    }
}
