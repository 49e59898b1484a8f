package dev.headwater.swarm.engine.internal.bandwidth;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * How many downloads this peer's own link has room for. Any more would bring nothing sooner, and would tie up the slots
 * of neighbours that could be serving others. The link's pace shows only when it is full, so good news counts for most.
 */
public final class DownlinkEstimator {
    /** One can begin while the other ends. */
    private static final int LEAST_DOWNLOADS = 2;

    private static final double WEIGHT_OF_FASTER = 0.3;
    private static final double WEIGHT_OF_SLOWER = 0.02;

    private static final int PIECES_REMEMBERED = 16;

    /** Of the last pieces that came, the latest first. */
    private final Deque<Long> beginnings = new ArrayDeque<>();
    /** 0 until a piece has come. */
    private double millisPerPiece;

    /** Pieces that all began and ended within some time prove that the link can carry so many in it, and no more. */
    public void onDelivery(long now, long beganAt) {
        beginnings.addFirst(beganAt);
        if (beginnings.size() > PIECES_REMEMBERED) {
            beginnings.removeLast();
        }
        double latest = Double.MAX_VALUE;
        long earliest = now;
        int pieces = 0;
        for (long beginning : beginnings) {
            earliest = Math.min(earliest, beginning);
            latest = Math.min(latest, (double) Math.max(1, now - earliest) / ++pieces);
        }
        double weight = latest < millisPerPiece ? WEIGHT_OF_FASTER : WEIGHT_OF_SLOWER;
        millisPerPiece = millisPerPiece == 0 ? latest : millisPerPiece + weight * (latest - millisPerPiece);
    }

    /** How many can run side by side, and each still be over in the time. */
    public int downloadsWithin(double millis) {
        return millisPerPiece == 0
                ? LEAST_DOWNLOADS
                : (int) Math.max(LEAST_DOWNLOADS, Math.min(Short.MAX_VALUE, millis / millisPerPiece));
    }

    public long millisAmong(int downloads) {
        return Math.round(millisPerPiece * downloads);
    }
}
