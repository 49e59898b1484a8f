package dev.headwater.swarm.engine.internal.picker;

import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import java.util.BitSet;

/** Takes the piece that plays soonest. */
public final class SequentialPicker implements PiecePicker {
    private final WantedPieces wanted;

    public SequentialPicker(PickerContext context) {
        this.wanted = context.demand().wanted();
    }

    @Override
    public int pick(BitSet offer) {
        return wanted.soonestOf(offer);
    }
}
