package dev.headwater.swarm.engine.internal.playback;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.internal.bandwidth.OriginCapacity;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.policy.Spread;

/**
 * Decides when playback may begin.
 *
 * <p>The plain rule waits for the first piece. The long-term average rule, or LTA (Carlsson et al., 5), waits for a few
 * pieces, and then until the average rate of in-order pieces would bring the last one in time. The adaptive rule is the
 * plain one, except that it waits for a buffer when the origin could not carry the swarm.
 *
 * <p>The adaptive rule buffers twice the time that a piece needs to reach the whole swarm. A peer that uploads nothing
 * buffers twice as much again.
 */
public final class StartUpRule {
    /**
     * The longest that a player's first read is held back. The player cannot be told why it waits, and it gives up if
     * it hears nothing for much longer.
     */
    public static final long MAX_HOLD_MILLIS = 10_000;

    private final PlaybackDemand demand;
    private final Outbox outbox;
    private final OriginCapacity originCapacity;
    private final Threshold threshold;
    private long downloadingSince;
    private boolean downloading;
    private boolean met;

    /**
     * What playback waits for.
     *
     * @param firstPieces how many pieces must be held in order from the playhead
     * @param needsRate whether the pieces must also be arriving fast enough to last to the end
     * @param followsReader whether it is also enough that the first read has been served
     * @param spreadsIfScarce the buffer to wait for when the origin is scarce, as a multiple of the time that a piece
     *     takes to reach the whole swarm
     */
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

    /**
     * The average rate is measured from the first download that this peer chose, because the wait for a first unchoke
     * says nothing about the rate.
     */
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

    /** The player already has its first bytes from outside the engine, so there is nothing left to hold back. */
    public void onStartedElsewhere() {
        met = true;
    }

    boolean isMet() {
        return met;
    }

    /**
     * The buffer that playback is still waiting for. It is 0 once playback has begun, and whenever the origin has the
     * capacity to serve as a fallback.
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

    /**
     * A read may begin in the middle of a segment. The start of that segment is then never fetched, so counting the
     * pieces in order would wait for ever.
     */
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
