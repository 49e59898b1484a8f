package dev.headwater.swarm.engine.internal.picker;

import dev.headwater.swarm.engine.internal.playback.BufferHealth;
import dev.headwater.swarm.origin.Standing;
import java.util.BitSet;

/** Takes pieces in playing order while the buffer is low, and otherwise draws as Zipf does (Carlsson et al., 4.2). */
public final class UrgentThenZipfPicker implements PiecePicker {
    private final BufferHealth buffer;
    private final PiecePicker sequential;
    private final PiecePicker zipf;

    public UrgentThenZipfPicker(PickerContext context) {
        this.buffer = context.buffer();
        this.sequential = new SequentialPicker(context);
        this.zipf = new ZipfPicker(context);
    }

    @Override
    public int pick(BitSet offer) {
        return (buffer.standing() == Standing.LOW_BUFFER ? sequential : zipf).pick(offer);
    }
}
