package dev.headwater.swarm.engine.internal.playback;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.internal.bandwidth.OriginCapacity;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.policy.Spread;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Decides when playback may begin.
 *
 * <p>The plain rule waits for the first piece. The long-term average rule, or LTA (Carlsson et al., 5), waits for a few
 * pieces, and then until the average rate of in-order pieces would bring the last one in time.
 *
 * <p>The adaptive rule is the plain one while the origin could carry the whole swarm. When it could not, the rule is
 * admission control, and has no time limit. The viewer buffers 1.5 times the time that a piece needs to reach the whole
 * swarm, or twice that if it uploads nothing. If pieces are coming more slowly than they play, it also buffers the
 * shortfall over the rest of the title.
 */
public final class StartUpRule {
    /** The longest that the papers' rules hold back a real player, whose reads they were not made for. */
    public static final long MAX_HOLD_MILLIS = 10_000;

    /** A player needs whole segments, so even in a small swarm a shorter buffer would not outlast one slow piece. */
    private static final long MIN_BUFFER_MILLIS = 10_000;

    /** A download at this multiple of real time counts as fast enough, since the measure of its speed is rough. */
    private static final double SUFFICIENT_SPEED = 0.9;

    private static final int MIN_PIECES_TIMED = 4;

    private final PlaybackDemand demand;
    private final Outbox outbox;
    private final OriginCapacity originCapacity;
    private final Threshold threshold;

    /** When the latest pieces arrived, oldest first. They make up half of the required buffer. */
    private final Deque<Long> arrivals = new ArrayDeque<>();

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
    public record Threshold(int firstPieces, boolean needsRate, boolean followsReader, double spreadsIfScarce) {
        public static Threshold firstPiece() {
            return new Threshold(1, false, false, 0);
        }

        public static Threshold longTermAverage(int firstPieces) {
            return new Threshold(firstPieces, true, false, 0);
        }

        public static Threshold bufferIfScarce(double spreads) {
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

    public void onPiece(long now) {
        if (met) {
            return;
        }
        arrivals.addLast(now);
        double piecesTimed =
                (double) requiredBufferMillis() / 2 / demand.wanted().playMillis();
        while (arrivals.size() > Math.max(MIN_PIECES_TIMED, piecesTimed)) {
            arrivals.removeFirst();
        }
    }

    public void plan(long now) {
        if (!met && (demand.hasPlaybackStarted() || isReady(now) || hasHeldReaderTooLong(now))) {
            met = true;
            outbox.add(new Command.StartPlayback());
        }
        demand.setHeldBack(requiredBufferMillis() > 0);
    }

    /** The player already has its first bytes from outside the engine, so there is nothing left to hold back. */
    public void onStartedElsewhere() {
        met = true;
    }

    boolean isMet() {
        return met;
    }

    /**
     * The least buffer that playback is waiting for. It is 0 once playback has begun, and whenever the origin has the
     * capacity to serve as a fallback.
     */
    public long requiredBufferMillis() {
        if (met || threshold.spreadsIfScarce() == 0 || !originCapacity.isScarce()) {
            return 0;
        }
        long spreadMillis = new Spread(demand.wanted().playMillis()).millisToReach(originCapacity.swarmSize());
        return Math.max(MIN_BUFFER_MILLIS, Math.round(threshold.spreadsIfScarce() * spreadMillis));
    }

    /** The same, or more if at the latest speed of the download the buffer would run out before the title's end. */
    public long neededBufferMillis(long now) {
        long required = requiredBufferMillis();
        if (required == 0 || arrivals.size() < 2) {
            return required;
        }
        double gainedMillis = (arrivals.size() - 1) * demand.wanted().playMillis();
        double speed = gainedMillis / (double) Math.max(1, now - arrivals.getFirst());
        return Math.max(required, (long) ((1 - speed / SUFFICIENT_SPEED) * (double) demand.millisToTheEnd()));
    }

    /** Whether the viewer has waited twice as long as its buffer plays, and pieces are still coming too slowly. */
    public boolean isSwarmTooSlow(long now) {
        long required = requiredBufferMillis();
        return required > 0
                && demand.firstReadAt() != Outbox.NEVER
                && outbox.isDue(demand.firstReadAt() + 2 * required, now)
                && (arrivals.size() < 2 || neededBufferMillis(now) > required);
    }

    /** The share of the needed buffer that is held, or 1 if the viewer is not waiting for a buffer. */
    public double progress(long now) {
        long needed = neededBufferMillis(now);
        return needed == 0 || demand.wanted().piecesInUse() == 0
                ? 1
                : (double) Math.min(needed - 1, demand.bufferedMillis()) / (double) needed;
    }

    /**
     * The first viewers of a flash crowd do not yet know of the others. So under an egress limit, a viewer that seems
     * to be in a small swarm waits for all of its first read, and then checks the tracker's count if that has grown
     * old.
     */
    private boolean isReady(long now) {
        if (!isSafeToStart(now) && !hasServedReader(now)) {
            return false;
        }
        boolean mayBeInACrowd =
                threshold.spreadsIfScarce() > 0 && originCapacity.isLimited() && !originCapacity.isScarce();
        return !mayBeInACrowd || (demand.awaited().isEmpty() && originCapacity.confirmSwarmSize(now));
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
                && demand.bufferedMillis() >= neededBufferMillis(now)
                && (!threshold.needsRate() || millisForTheRest <= demand.millisToTheEnd());
    }

    /**
     * A read may begin in the middle of a segment. The start of that segment is then never fetched, so counting the
     * pieces in order would wait for ever.
     */
    private boolean hasServedReader(long now) {
        return threshold.followsReader()
                && demand.firstReadAt() != Outbox.NEVER
                && !demand.isReaderBlocked()
                && (demand.wanted().first() == WantedPieces.NONE || demand.bufferedMillis() >= neededBufferMillis(now));
    }

    private boolean hasHeldReaderTooLong(long now) {
        return requiredBufferMillis() == 0
                && demand.firstReadAt() != Outbox.NEVER
                && outbox.isDue(demand.firstReadAt() + MAX_HOLD_MILLIS, now);
    }
}
