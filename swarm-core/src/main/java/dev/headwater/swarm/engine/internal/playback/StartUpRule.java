package dev.headwater.swarm.engine.internal.playback;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.internal.bandwidth.OriginCapacity;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.policy.Spread;

/**
 * Says when playback may begin. The plain rule waits for the first piece. LTA (Carlsson et al., 5) waits for a few
 * pieces, and then until the long-term average rate of pieces in order would bring the last one in time. The adaptive
 * rule is the plain one, unless the origin could not carry the swarm.
 */
public final class StartUpRule {
    /** A player that is held at its first read cannot be told why, and gives up if it hears nothing for much longer. */
    public static final long MAX_HOLD_MILLIS = 10_000;

    private final PlaybackDemand demand;
    private final Outbox outbox;
    private final OriginCapacity originCapacity;
    private final Threshold threshold;
    private long downloadingSince;
    private boolean downloading;
    private boolean met;

    /** x */
    public record Threshold(int firstPieces, boolean needsRate, boolean followsReader, int spreadsIfScarce) {
        public static Threshold firstPiece() {
            return new Threshold(1, false, false, 0);
        }

        public static Threshold longTermAverage(int firstPieces) {
            return new Threshold(firstPieces, true, false, 0);
        }

        public static Threshold bufferIfScarce(int spreads) {
            return new Threshold(1, false, true, spreads);
        }
    }

    public StartUpRule(
            Threshold threshold, PlaybackDemand demand, OriginCapacity originCapacity, Outbox outbox, long now) {
        this.threshold = threshold;
        this.demand = demand;
        this.originCapacity = originCapacity;
        this.outbox = outbox;
        this.downloadingSince = now;
    }

    /** The average runs from the first download of the peer's own choosing: waiting to be unchoked is no slowness. */
    public void onDownloadBegun(long now) {
        if (!downloading) {
            downloading = true;
            downloadingSince = now;
        }
    }

    public void plan(long now) {
        if (!met
                && (demand.hasPlaybackStarted()
                        || isSafeToStart(now)
                        || hasServedReader()
                        || hasHeldReaderTooLong(now))) {
            met = true;
            outbox.add(new Command.StartPlayback());
        }
    }

    public void onStartedElsewhere() {
        met = true;
    }

    boolean isMet() {
        return met;
    }

    /**
     * The buffer that playback still waits for. With no origin to fall back on, it must be twice the time that a piece
     * takes to reach the whole swarm. A peer that shares nothing needs more, since its neighbours serve it later.
     */
    public long requiredBufferMillis() {
        return !met && originCapacity.isScarce()
                ? threshold.spreadsIfScarce()
                        * new Spread(demand.wanted().playMillis()).millisToReach(originCapacity.swarmSize())
                : 0;
    }

    private boolean isSafeToStart(long now) {
        WantedPieces wanted = demand.wanted();
        int inOrder = wanted.firstRank() - demand.playingRank();
        if (inOrder <= 0 || wanted.first() == WantedPieces.NONE) {
            return inOrder > 0;
        }
        double millisForTheRest =
                (double) (now - downloadingSince) / inOrder * (wanted.piecesInUse() - wanted.firstRank());
        return inOrder >= threshold.firstPieces()
                && demand.bufferedMillis() >= requiredBufferMillis()
                && (!threshold.needsRate() || millisForTheRest <= demand.millisToTheEnd());
    }

    /** A read may begin in the middle of a segment, whose start is then never fetched. */
    private boolean hasServedReader() {
        return threshold.followsReader()
                && demand.firstReadAt() != Outbox.NEVER
                && !demand.isReaderBlocked()
                && requiredBufferMillis() == 0;
    }

    private boolean hasHeldReaderTooLong(long now) {
        return demand.firstReadAt() != Outbox.NEVER && outbox.isDue(demand.firstReadAt() + MAX_HOLD_MILLIS, now);
    }
}
