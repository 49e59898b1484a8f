package dev.headwater.swarm.engine;

import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import java.util.BitSet;

/**
 * The default of D'Acunto et al. (VI-A): rarest first within a window that starts at the first piece lacking. The first
 * of its pieces is the commonest and comes last, so a window has to fill well before the playhead gets there: it grows
 * to half of the peer's lead. Only a neighbour with nothing in the window is asked for a piece beyond it.
 */
final class WindowPicker implements PiecePicker {
    private final RarestFirst rarest;
    private final Viewing viewing;
    private final int leastPieces;

    WindowPicker(RarestFirst rarest, Viewing viewing, Tuning tuning) {
        this.rarest = rarest;
        this.viewing = viewing;
        this.leastPieces = tuning.count(Setting.WINDOW_PIECES);
    }

    @Override
    public int pick(Wants wants, BitSet offer) {
        int lead = viewing.playhead().isPlaying() ? wants.firstRank() - viewing.playingRank() : 0;
        int end = wants.firstRank() + Math.max(leastPieces, lead / 2);
        int piece = rarest.between(wants, offer, 0, end, RarestFirst.Ties.CHANCE);
        return piece != Wants.NONE ? piece : rarest.pick(wants, offer);
    }
}
