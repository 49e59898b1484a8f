package dev.headwater.swarm.engine.internal.picker;

import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.random.Zipf;
import java.util.BitSet;

/**
 * Draws a piece at random, with a chance that falls as a power of its distance in playing order (Carlsson et al., 3).
 *
 * <p>The paper measures the distance from the first missing piece, and lets several neighbours send one piece together.
 * Here a piece has one sender, so the distance starts after the pieces in flight. Counting those would flatten the
 * distribution.
 */
public final class ZipfPicker implements PiecePicker {
    private final Zipf zipf;
    private final WantedPieces wanted;
    private final InFlightPieces inFlight;
    private final SeededRandom random;

    public ZipfPicker(PickerContext context) {
        this.zipf = new Zipf(context.tuning().number(Setting.ZIPF_EXPONENT));
        this.wanted = context.demand().wanted();
        this.inFlight = context.inFlight();
        this.random = context.random();
    }

    @Override
    public int pick(BitSet offer) {
        int first = wanted.first();
        while (inFlight.contains(first)) {
            first = wanted.after(first);
        }
        int firstRank = wanted.rankOf(first);
        return zipf.draw(offer, piece -> wanted.rankOf(piece) - firstRank, random);
    }
}
