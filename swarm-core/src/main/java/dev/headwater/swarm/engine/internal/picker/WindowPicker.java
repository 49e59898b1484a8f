package dev.headwater.swarm.engine.internal.picker;

import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import dev.headwater.swarm.policy.Setting;
import java.util.BitSet;

/**
 * The default picker of D'Acunto et al. (VI-A): rarest first within a window that starts at the first missing piece.
 *
 * <p>The window's first piece is usually its commonest and so arrives last, which means that the window must be filled
 * well before the playhead reaches it. It therefore grows only to half of the buffer. A neighbour is asked for a piece
 * beyond the window only if it has none inside.
 */
public final class WindowPicker implements PiecePicker {
    private final RarestFirstPicker rarest;
    private final PlaybackDemand demand;
    private final int minPieces;

    public WindowPicker(PickerContext context) {
        this.rarest = new RarestFirstPicker(context);
        this.demand = context.demand();
        this.minPieces = context.tuning().count(Setting.WINDOW_PIECES);
    }

    @Override
    public int pick(BitSet offer) {
        WantedPieces wanted = demand.wanted();
        int lead = demand.isPlaying() ? wanted.firstRank() - demand.playingRank() : 0;
        int end = wanted.firstRank() + Math.max(minPieces, lead / 2);
        int piece = rarest.between(offer, 0, end, RarestFirstPicker.Ties.RANDOM);
        return piece != WantedPieces.NONE ? piece : rarest.pick(offer);
    }
}
