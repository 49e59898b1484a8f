package dev.headwater.swarm.title;

import java.util.Arrays;

/**
 * The pieces of one or more tracks, sorted by when they play. A piece's index in this order is its <em>rank</em>. It is
 * immutable.
 */
public final class PlayingOrder {
    public static final int UNRANKED = -1;

    private final int[] pieces;
    private final int[] startMillis;
    private final int lowestPiece;
    /** Indexed from {@link #lowestPiece}, so that each order needs room only for its own range of pieces. */
    private final int[] rankOf;

    /** For each rank, one more than the highest piece before it. */
    private final int[] bounds;

    PlayingOrder(int[] pieces, PieceTimes times) {
        this.pieces = pieces;
        this.startMillis = Arrays.stream(pieces).map(times::startMillis).toArray();
        this.lowestPiece = Arrays.stream(pieces).min().orElse(0);
        this.rankOf = new int[Arrays.stream(pieces).max().orElse(-1) + 1 - lowestPiece];
        this.bounds = new int[pieces.length + 1];
        Arrays.fill(rankOf, UNRANKED);
        for (int rank = 0; rank < pieces.length; rank++) {
            rankOf[pieces[rank] - lowestPiece] = rank;
            bounds[rank + 1] = Math.max(bounds[rank], pieces[rank] + 1);
        }
    }

    public int size() {
        return pieces.length;
    }

    public int pieceAt(int rank) {
        return pieces[rank];
    }

    /** The piece's rank, or {@link #UNRANKED} if it is in none of these tracks. */
    public int rankOf(int piece) {
        int place = piece - lowestPiece;
        return place >= 0 && place < rankOf.length ? rankOf[place] : UNRANKED;
    }

    /** Every piece ranked before {@code rank} has a lower number than this, so a search by number can stop here. */
    public int numberBound(int rank) {
        return bounds[Math.min(rank, pieces.length)];
    }

    /** The rank of the first piece that starts at or after a time, or {@link #size()} if there is none. */
    public int firstRankFrom(long millis) {
        int low = 0;
        int high = pieces.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (startMillis[middle] < millis) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** The start time of the pieces that are playing at a time, or that time itself if none has started yet. */
    public long startAround(long millis) {
        int next = firstRankFrom(millis + 1);
        return next == 0 ? millis : startMillis[next - 1];
    }
}
