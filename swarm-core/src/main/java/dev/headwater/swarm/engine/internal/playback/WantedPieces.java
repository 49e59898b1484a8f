package dev.headwater.swarm.engine.internal.playback;

import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.title.PlayingOrder;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * The pieces worth fetching: those of the tracks in use that lie in a span ahead and are lacking. A piece's rank is its
 * place in the playing order of those tracks.
 */
public final class WantedPieces {
    public static final int NONE = -1;

    private final PieceTimes times;
    private final BitSet held;
    private final double maxShare;
    /** Held once and lost. Fetching these ahead again would only push others out of a full cache, round and round. */
    private final BitSet evicted = new BitSet();

    private final BitSet pieces = new BitSet();
    private final BitSet ranks = new BitSet();
    private PlayingOrder order;
    private IntPredicate isAhead = piece -> true;
    private int mainTrack;
    private int spanStart;
    private int spanEnd;
    /** Where the span would end but for the greatest share. */
    private int limit;

    private int count;
    private int firstRank;
    private int missedCount;
    private long changes;

    /** At most {@code maxShare} of the pieces in use are wanted at a time. */
    public WantedPieces(PieceTimes times, BitSet held, double maxShare) {
        this.maxShare = maxShare;
        this.times = times;
        this.held = held;
        this.order = times.playingOrder(List.of());
    }

    /** Of their pieces, only those that pass the test are wanted. One that fails it must not pass it later. */
    public void useTracks(Collection<Integer> tracks, IntPredicate test) {
        clear();
        isAhead = test;
        order = times.playingOrder(tracks);
        mainTrack = tracks.stream()
                .max(Comparator.comparingInt(track -> times.playingOrder(track).size()))
                .orElse(0);
    }

    /** Moves the span. As a viewer advances, only the pieces that enter and leave are touched. */
    public void span(long fromMillis, long toMillis, int maxPieces) {
        int start = order.firstRankFrom(fromMillis);
        int end = (int) Math.max(start, Math.min(order.firstRankFrom(toMillis + 1), (long) start + maxPieces));
        if (start < spanStart || end < limit) {
            clear();
        }
        for (int rank = ranks.nextSetBit(0); rank >= 0 && rank < start; rank = ranks.nextSetBit(rank + 1)) {
            ranks.clear(rank);
            pieces.clear(order.pieceAt(rank));
            missedCount++;
            count--;
            changes++;
        }
        spanStart = start;
        spanEnd = Math.max(start, spanEnd);
        limit = end;
        extend();
    }

    void clear() {
        count = 0;
        limit = 0;
        changes++;
        pieces.clear();
        ranks.clear();
        spanStart = 0;
        spanEnd = 0;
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

    /** After a seek the cache's old contents are no guide to what will fit. */
    void forgetEvictions() {
        evicted.clear();
        clear();
    }

    /** The wanted piece that plays soonest, or {@link #NONE}. */
    public int first() {
        return firstRank < spanEnd ? order.pieceAt(firstRank) : NONE;
    }

    /** The rank of {@link #first()}, or the end of the span if nothing is wanted. */
    public int firstRank() {
        return firstRank;
    }

    public int after(int piece) {
        int rank = ranks.nextSetBit(order.rankOf(piece) + 1);
        return rank < 0 ? NONE : order.pieceAt(rank);
    }

    /** The piece that plays soonest among some wanted ones, of which there must be one. */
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

    public BitSet pieces() {
        return pieces;
    }

    /** Of the tracks in use, the one with the most pieces. */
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

    /** A share of the pieces in use, but at least one. */
    public int countOf(double share) {
        return (int) Math.max(1, Math.round(share * order.size()));
    }

    public int heldInSpan() {
        return spanEnd - spanStart - count;
    }

    /** The first piece past the span, or {@link #NONE} if the span reaches the end of the title. */
    int nextToEnter() {
        return spanEnd < order.size() ? order.pieceAt(spanEnd) : NONE;
    }

    /** How many pieces the span has left behind while they were still lacking. */
    public int missedCount() {
        return missedCount;
    }

    /** Goes up whenever the wants change for another reason than that a piece came. */
    long changes() {
        return changes;
    }

    private void extend() {
        for (; spanEnd < limit && count < countOf(maxShare); spanEnd++) {
            int piece = order.pieceAt(spanEnd);
            if (!held.get(piece) && !evicted.get(piece) && isAhead.test(piece)) {
                ranks.set(spanEnd);
                pieces.set(piece);
                count++;
                changes++;
            }
        }
        int rank = ranks.nextSetBit(spanStart);
        firstRank = rank < 0 ? spanEnd : rank;
    }
}
