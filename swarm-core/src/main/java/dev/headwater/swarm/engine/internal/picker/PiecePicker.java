package dev.headwater.swarm.engine.internal.picker;

import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import java.util.BitSet;

/**
 * Chooses the next piece to request from a neighbour.
 *
 * <p>To add a picker, write a class in this package with a constructor that takes a {@link PickerContext}, and name
 * that constructor in a policy's row of {@code ProfileTable}. A piece that a reader is blocked on is requested before
 * the picker is asked.
 */
public interface PiecePicker {
    /**
     * Returns one piece of the offer, or {@link WantedPieces#NONE} to request nothing.
     *
     * @param offer at least one piece; each is wanted, is not in flight, and can be had from the neighbour
     */
    int pick(BitSet offer);

    /** Whether it can be trusted to take in time the pieces that a player has requested ahead of playback. */
    default boolean weighsDeadlines() {
        return false;
    }
}
