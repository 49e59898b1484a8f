package dev.headwater.swarm.engine.internal.bandwidth;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Estimates how many downloads this peer's downlink can carry at once. More than that would bring nothing sooner, and
 * would occupy upload slots that neighbours could give to others. The link's capacity shows only while it is full, so a
 * faster sample moves the estimate much more than a slower one.
 */
public final class DownlinkEstimator {
    /** Two downloads are always allowed, so that one can begin while the other ends. */
    private static final int MIN_DOWNLOADS = 2;

    private static final double WEIGHT_OF_FASTER = 0.3;
    private static final double WEIGHT_OF_SLOWER = 0.02;

    private static final int PIECES_REMEMBERED = 16;

    /** When each of the most recent downloads began, with the latest to finish first. */
    private final Deque<Long> startTimes = new ArrayDeque<>();
    /** How long the link takes to carry one piece, or 0 until a piece has arrived. */
    private double millisPerPiece;

    /**
     * Takes a sample when a piece arrives. If n pieces all began and ended within some time, the link can carry at
     * least n pieces in that time. The sample is the best such rate among the recent pieces.
     */
    public void onDelivery(long now, long beganAt) {
        startTimes.addFirst(beganAt);
        if (startTimes.size() > PIECES_REMEMBERED) {
            startTimes.removeLast();
        }
        double sample = Double.MAX_VALUE;
        long earliest = now;
        int pieces = 0;
        for (long startTime : startTimes) {
            earliest = Math.min(earliest, startTime);
            sample = Math.min(sample, (double) Math.max(1, now - earliest) / ++pieces);
        }
        double weight = sample < millisPerPiece ? WEIGHT_OF_FASTER : WEIGHT_OF_SLOWER;
        millisPerPiece = millisPerPiece == 0 ? sample : millisPerPiece + weight * (sample - millisPerPiece);
    }

    /** How many downloads can run side by side and each still finish within the time. */
    public int downloadsWithin(double millis) {
        return millisPerPiece == 0
                ? MIN_DOWNLOADS
                : (int) Math.max(MIN_DOWNLOADS, Math.min(Short.MAX_VALUE, millis / millisPerPiece));
    }

    /** How long a piece takes when it is one of so many concurrent downloads. */
    public long millisAmong(int downloads) {
        return Math.round(millisPerPiece * downloads);
    }
}
