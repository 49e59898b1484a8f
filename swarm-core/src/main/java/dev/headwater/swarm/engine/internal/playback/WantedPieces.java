package dev.headwater.swarm.engine.internal.playback;

import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.title.PlayingOrder;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * The pieces worth fetching: the missing pieces of the tracks in use that lie in a window ahead of the player. A
 * piece's <em>rank</em> is its place in the playing order of those tracks.
 */
public final class WantedPieces {
    /** Stands for no piece. */
    public static final int NONE = -1;

    private final PieceTimes times;
    private final BitSet held;
    private final double maxShare;
    /** The pieces that the cache has evicted. Fetching them ahead again would only evict others, in an endless loop. */
    private final BitSet evicted = new BitSet();

    private final BitSet pieces = new BitSet();
    private final BitSet ranks = new BitSet();
    private PlayingOrder order;
    private IntPredicate isAhead = piece -> true;
    private int mainTrack;
    private int windowStart;
    private int windowEnd;
    /** The rank at which the window would end if {@code maxShare} did not cut it short. */
    private int limit;

    private int count;
    private int firstRank;
    private int missedCount;
    private long changes;

    /** At most {@code maxShare} of the pieces of the tracks in use are wanted at one time. */
    public WantedPieces(PieceTimes times, BitSet held, double maxShare) {
        this.maxShare = maxShare;
        this.times = times;
        this.held = held;
        this.order = times.playingOrder(List.of());
    }

    /**
     * Sets the tracks in use. Only those of their pieces that pass the test are wanted, and a piece that fails the test
     * once must never pass it later.
     */
    public void useTracks(Collection<Integer> tracks, IntPredicate test) {
        clear();
        isAhead = test;
        order = times.playingOrder(tracks);
        mainTrack = tracks.stream()
                .max(Comparator.comparingInt(track -> times.playingOrder(track).size()))
                .orElse(0);
    }

    /** Moves the window. While the viewer plays forward, only the pieces that enter and leave it are touched. */
    public void moveWindow(long fromMillis, long toMillis, int maxPieces) {
        int start = order.firstRankFrom(fromMillis);
        int end = (int) Math.max(start, Math.min(order.firstRankFrom(toMillis + 1), (long) start + maxPieces));
        if (start < windowStart || end < limit) {
            clear();
        }
        for (int rank = ranks.nextSetBit(0); rank >= 0 && rank < start; rank = ranks.nextSetBit(rank + 1)) {
            ranks.clear(rank);
            pieces.clear(order.pieceAt(rank));
            missedCount++;
            count--;
            changes++;
        }
        windowStart = start;
        windowEnd = Math.max(start, windowEnd);
        limit = end;
        extend();
    }

    void clear() {
        count = 0;
        limit = 0;
        changes++;
        pieces.clear();
        ranks.clear();
        windowStart = 0;
        windowEnd = 0;
        firstRank = 0;
    }

    void onHeld(int piece) {
        if (pieces.get(piece)) {
            pieces.clear(piece);
            ranks.clear(order.rankOf(piece));
            count--;
            extend();
        }
    }

    void onEvicted(int piece) {
        evicted.set(piece);
    }

    /** Makes evicted pieces wanted again. After a seek, earlier evictions say nothing about what will fit. */
    void forgetEvictions() {
        evicted.clear();
        clear();
    }

    /** The wanted piece that plays soonest, or {@link #NONE}. */
    public int first() {
        return firstRank < windowEnd ? order.pieceAt(firstRank) : NONE;
    }

    /** The rank of {@link #first()}, or the end of the window if nothing is wanted. */
    public int firstRank() {
        return firstRank;
    }

    /** The wanted piece that plays next after the given one, or {@link #NONE}. */
    public int after(int piece) {
        int rank = ranks.nextSetBit(order.rankOf(piece) + 1);
        return rank < 0 ? NONE : order.pieceAt(rank);
    }

    /** The piece that plays soonest among the given ones, at least one of which must be wanted. */
    public int soonestOf(BitSet some) {
        int piece = first();
        while (!some.get(piece)) {
            piece = after(piece);
        }
        return piece;
    }

    /** The rank that follows the first {@code pieceCount} wanted pieces. */
    public int rankAfterWanted(int pieceCount) {
        int rank = firstRank;
        for (int left = pieceCount; left > 0; ) {
            int from = ranks.nextSetBit(rank);
            if (from < 0) {
                break;
            }
            rank = Math.min(ranks.nextClearBit(from), from + left);
            left -= rank - from;
        }
        return rank;
    }

    /** The wanted pieces. The caller must not change the set. */
    public BitSet pieces() {
        return pieces;
    }

    /** The track in use that has the most pieces, which is normally the video. */
    public int mainTrack() {
        return mainTrack;
    }

    /** How long one of the pieces in use plays, on average. */
    public double playMillis() {
        return (double) times.durationMillis() / Math.max(1, order.size());
    }

    public PlayingOrder order() {
        return order;
    }

    public int rankOf(int piece) {
        return order.rankOf(piece);
    }

    /** How many pieces the tracks in use have, held or not. */
    public int piecesInUse() {
        return order.size();
    }

    /** How many pieces make up the given share of those in use. It is at least one. */
    public int countOf(double share) {
        return (int) Math.max(1, Math.round(share * order.size()));
    }

    public int heldInWindow() {
        return windowEnd - windowStart - count;
    }

    /** The first piece past the window, or {@link #NONE} if the window reaches the end of the title. */
    int nextToEnter() {
        return windowEnd < order.size() ? order.pieceAt(windowEnd) : NONE;
    }

    /** How many pieces the window has moved past while they were still missing. */
    public int missedCount() {
        return missedCount;
    }

    /** A counter that goes up whenever the wanted pieces change for any reason but the arrival of a piece. */
    long changes() {
        return changes;
    }

    private void extend() {
        for (; windowEnd < limit && count < countOf(maxShare); windowEnd++) {
            int piece = order.pieceAt(windowEnd);
            if (!held.get(piece) && !evicted.get(piece) && isAhead.test(piece)) {
                ranks.set(windowEnd);
                pieces.set(piece);
                count++;
                changes++;
            }
        }
        int rank = ranks.nextSetBit(windowStart);
        firstRank = rank < 0 ? windowEnd : rank;
    }
}
