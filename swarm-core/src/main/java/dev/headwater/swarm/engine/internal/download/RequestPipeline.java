package dev.headwater.swarm.engine.internal.download;

import java.util.ArrayList;
import java.util.List;

/** The requests that are outstanding with one neighbour, how many it may have at once, and how fast it answers. */
final class RequestPipeline {
    /** A new neighbour gets one request at a time, since a second piece would be stuck there if it proves slow. */
    private static final int MIN_DEPTH = 1;

    private static final int MAX_DEPTH = 16;
    /**
     * The depth adapts so that the outstanding requests take about this long, which is enough to cover a round trip.
     */
    private static final long TARGET_MILLIS = 500;

    /** The oldest request comes first. */
    private final List<Integer> pieces = new ArrayList<>();

    private boolean choked = true;
    private int depth = MIN_DEPTH;
    private long waitingSince;
    private long pausedUntil = Long.MIN_VALUE;
    private long pieceMillis;
    private boolean measured;

    void setChoked(boolean isChoked) {
        choked = isChoked;
    }

    /** Whether the neighbour is choking this peer. */
    boolean isChoked() {
        return choked;
    }

    boolean hasRoom() {
        return !choked && pieces.size() < depth;
    }

    /**
     * Records a request.
     *
     * @param assumedPieceMillis the time to expect for a piece, if this neighbour has not been timed yet
     */
    void add(long now, int piece, long assumedPieceMillis) {
        if (pieces.isEmpty()) {
            waitingSince = now;
            pieceMillis = measured ? pieceMillis : assumedPieceMillis;
        }
        pieces.add(piece);
    }

    /** Returns whether the piece had been requested. */
    boolean remove(int piece) {
        return pieces.remove(Integer.valueOf(piece));
    }

    /** A requested piece has arrived. Its time decides whether the pipeline grows or shrinks by one. */
    void onDelivery(long now) {
        pieceMillis = now - waitingSince;
        measured = true;
        waitingSince = now;
        depth = Math.max(MIN_DEPTH, Math.min(MAX_DEPTH, depth + (pieceMillis * depth < TARGET_MILLIS ? 1 : -1)));
    }

    /**
     * The neighbour's piece was taken away for being slow. It is assumed to have been half done, and the neighbour gets
     * no request for as long as a whole one would take.
     */
    void onTooSlow(long now) {
        pieceMillis = 2 * (now - waitingSince);
        measured = true;
        restartAt(now + pieceMillis);
    }

    /** Sends no request before the given time, and then starts again with one at a time. */
    void restartAt(long time) {
        depth = MIN_DEPTH;
        pauseUntil(time);
    }

    void pauseUntil(long time) {
        pausedUntil = time;
    }

    long pausedUntil() {
        return pausedUntil;
    }

    boolean isEmpty() {
        return pieces.isEmpty();
    }

    int size() {
        return pieces.size();
    }

    /** The requested piece at a place in the pipeline, where 0 is the one that should arrive next. */
    int pieceAt(int place) {
        return pieces.get(place);
    }

    /** When the wait for the next piece began: at its request, or when the piece before it arrived. */
    long waitingSince() {
        return waitingSince;
    }

    /** How long this neighbour is expected to take over one piece. */
    long pieceMillis() {
        return pieceMillis;
    }

    /** How long a piece requested now would take to arrive, behind those that are already outstanding. */
    long nextPieceMillis() {
        return pieceMillis * (pieces.size() + 1);
    }
}
