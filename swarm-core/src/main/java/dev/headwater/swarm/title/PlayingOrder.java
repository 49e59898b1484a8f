package dev.headwater.swarm.title;

import java.util.Arrays;

/** The pieces of some tracks, once each, ranked by when they play. It never changes. */
public final class PlayingOrder {
    public static final int UNRANKED = -1;

    private final int[] pieces;
    private final int[] startMillis;
    private final int lowestPiece;
    /** From the lowest piece on, so that a title of many tracks needs no more room than one of few. */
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

    /** {@link #UNRANKED} for a piece of no track among these. */
    public int rankOf(int piece) {
        int place = piece - lowestPiece;
        return place >= 0 && place < rankOf.length ? rankOf[place] : UNRANKED;
    }

    /** Every piece ranked before {@code rank} has a lower number than this, so a search by number can stop here. */
    public int numberBound(int rank) {
        return bounds[Math.min(rank, pieces.length)];
    }

    /** The first rank that starts at the moment or later; the size if there is none. */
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

    /** When the pieces that play at the moment began; the moment itself if none has yet. */
    public long startAround(long millis) {
        int next = firstRankFrom(millis + 1);
        return next == 0 ? millis : startMillis[next - 1];
    }
}
