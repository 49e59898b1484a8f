package dev.headwater.swarm.engine;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;

/** The pieces worth fetching, in playing order: those of the tracks in use that lie in a span ahead and are lacking. */
final class Wants {
    static final int NONE = -1;

    private final PieceTimes times;
    private final BitSet held;
    /** Held once and lost. Fetching these ahead again would only push others out of a full cache, round and round. */
    private final BitSet evicted = new BitSet();

    private final BitSet pieces = new BitSet();
    private final BitSet ranks = new BitSet();
    private final int[] rankOf;
    private int[] order = new int[0];
    private int spanStart;
    private int spanEnd;

    Wants(PieceTimes times, BitSet held) {
        this.times = times;
        this.held = held;
        this.rankOf = new int[times.pieceCount()];
        Arrays.fill(rankOf, NONE);
    }

    void useTracks(Collection<Integer> tracks) {
        clear();
        order = times.playingOrder(tracks);
        Arrays.fill(rankOf, NONE);
        for (int rank = 0; rank < order.length; rank++) {
            rankOf[order[rank]] = rank;
        }
    }

    /** Moves the span. As a reader advances, only the pieces that enter and leave are touched. */
    void span(long fromMillis, long toMillis, int maxPieces) {
        int start = firstRankFrom(fromMillis);
        int end = (int) Math.min(firstRankFrom(toMillis + 1), (long) start + maxPieces);
        if (start < spanStart || end < spanEnd) {
            clear();
        }
        for (int rank = spanStart; rank < Math.min(start, spanEnd); rank++) {
            remove(order[rank]);
        }
        for (int rank = Math.max(start, spanEnd); rank < end; rank++) {
            if (!held.get(order[rank]) && !evicted.get(order[rank])) {
                ranks.set(rank);
                pieces.set(order[rank]);
            }
        }
        spanStart = start;
        spanEnd = end;
    }

    void clear() {
        pieces.clear();
        ranks.clear();
        spanStart = 0;
        spanEnd = 0;
    }

    void remove(int piece) {
        if (pieces.get(piece)) {
            pieces.clear(piece);
            ranks.clear(rankOf[piece]);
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
    int first() {
        return pieceAt(ranks.nextSetBit(0));
    }

    int after(int piece) {
        return pieceAt(ranks.nextSetBit(rankOf[piece] + 1));
    }

    BitSet pieces() {
        return pieces;
    }

    /** How many pieces the tracks in use have, held or not. */
    int piecesInUse() {
        return order.length;
    }

    private int pieceAt(int rank) {
        return rank < 0 ? NONE : order[rank];
    }

    private int firstRankFrom(long millis) {
        int low = 0;
        int high = order.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (times.startMillis(order[middle]) < millis) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
