package dev.headwater.swarm.engine.internal.picker;

import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import dev.headwater.swarm.policy.Setting;
import java.util.BitSet;

/**
 * The default of D'Acunto et al. (VI-A): rarest first within a window that starts at the first piece lacking. The first
 * of its pieces is the commonest and comes last, so a window has to fill well before the playhead gets there: it grows
 * to half of the peer's lead. Only a neighbour with nothing in the window is asked for a piece beyond it.
 */
public final class WindowPicker implements PiecePicker {
    private final RarestFirstPicker rarest;
    private final PlaybackDemand demand;
    private final int leastPieces;

    public WindowPicker(PickerContext context) {
        this.rarest = new RarestFirstPicker(context);
        this.demand = context.demand();
        this.leastPieces = context.tuning().count(Setting.WINDOW_PIECES);
    }

    @Override
    public int pick(BitSet offer) {
        WantedPieces wanted = demand.wanted();
        int lead = demand.isPlaying() ? wanted.firstRank() - demand.playingRank() : 0;
        int end = wanted.firstRank() + Math.max(leastPieces, lead / 2);
        int piece = rarest.between(offer, 0, end, RarestFirstPicker.Ties.RANDOM);
        return piece != WantedPieces.NONE ? piece : rarest.pick(offer);
    }
}
