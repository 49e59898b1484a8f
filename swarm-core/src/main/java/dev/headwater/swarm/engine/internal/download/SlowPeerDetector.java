package dev.headwater.swarm.engine.internal.download;

import dev.headwater.swarm.engine.internal.availability.Availability;
import dev.headwater.swarm.engine.internal.bandwidth.OriginCapacity;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import java.util.BitSet;

/**
 * Judges whether a neighbour will deliver a piece in time. The setting {@code watch-deadlines} turns it on under the
 * adaptive policy. When it is off, every neighbour is taken to be fast enough.
 */
public final class SlowPeerDetector {
    private static final long MIN_LAG_MILLIS = 500;
    /** A neighbour lags when a piece takes this many times as long as a piece usually takes, or as one plays. */
    private static final int LAG_FACTOR = 3;

    private final boolean enabled;
    private final PlaybackDemand demand;
    private final Availability availability;
    private final OriginCapacity originCapacity;
    private final Outbox outbox;
    /** A moving average of the time that a piece takes, over all neighbours. */
    private long usualMillis;

    public SlowPeerDetector(
            boolean enabled,
            PlaybackDemand demand,
            Availability availability,
            OriginCapacity originCapacity,
            Outbox outbox) {
        this.enabled = enabled;
        this.demand = demand;
        this.availability = availability;
        this.originCapacity = originCapacity;
        this.outbox = outbox;
    }

    boolean isOn() {
        return enabled;
    }

    /** False if the piece would arrive too late through this pipeline, and the origin has the capacity to do better. */
    boolean canWaitFor(RequestPipeline pipeline, int piece) {
        return !enabled
                || !demand.isPlaying()
                || originCapacity.isScarce()
                || demand.timeLeftMillis(piece) >= pipeline.nextPieceMillis();
    }

    /** Removes from an offer the pieces that would arrive too late through this pipeline. */
    void removeLatePieces(BitSet offer, RequestPipeline pipeline) {
        WantedPieces wanted = demand.wanted();
        for (int piece = wanted.first();
                piece != WantedPieces.NONE && !canWaitFor(pipeline, piece);
                piece = wanted.after(piece)) {
            offer.clear(piece);
        }
    }

    void onPieceTime(long tookMillis) {
        usualMillis = usualMillis == 0 ? tookMillis : usualMillis + (tookMillis - usualMillis) / 8;
    }

    /** Whether the next piece is taking so long that it should be requested from another neighbour that holds it. */
    boolean lags(long now, RequestPipeline pipeline) {
        if (!enabled || pipeline.isEmpty()) {
            return false;
        }
        int piece = pipeline.pieceAt(0);
        long allowedMillis = Math.max(MIN_LAG_MILLIS, (long)
                (LAG_FACTOR * Math.max((double) usualMillis, demand.wanted().playMillis())));
        long timeLeft = demand.awaited().get(piece) ? 0 : demand.timeLeftMillis(piece);
        return availability.holdersOf(piece) > 1
                && outbox.isDue(pipeline.waitingSince() + Math.max(allowedMillis, timeLeft / 2), now);
    }
}
