package dev.headwater.swarm.engine.internal.playback;

import dev.headwater.swarm.origin.Standing;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import java.util.BitSet;

/** Classifies the viewer's buffer as empty, starting, low or healthy, by the definitions of Carlsson et al. (4.2). */
public final class BufferHealth {
    private final int segmentPieces;
    private final BitSet held;
    private final PlaybackDemand demand;
    private final StartUpRule startUp;

    public BufferHealth(Tuning tuning, BitSet held, PlaybackDemand demand, StartUpRule startUp) {
        this.segmentPieces = tuning.count(Setting.SEGMENT_PIECES);
        this.held = held;
        this.demand = demand;
        this.startUp = startUp;
    }

    public Standing standing() {
        if (!startUp.isMet()) {
            return held.isEmpty() ? Standing.EMPTY : Standing.STARTING;
        }
        return millisUntilLow() <= 0 ? Standing.LOW_BUFFER : Standing.PLAYING;
    }

    /**
     * How long until the buffer is low, if no piece arrives. It is low when the segment that is playing, or the next
     * one, lacks a piece.
     */
    public long millisUntilLow() {
        WantedPieces wanted = demand.wanted();
        if (wanted.first() == WantedPieces.NONE) {
            return Integer.MAX_VALUE;
        }
        int segmentBefore = Math.max(0, wanted.firstRank() / segmentPieces - 1);
        return demand.timeLeftMillis(wanted.order().pieceAt(segmentBefore * segmentPieces));
    }
}
