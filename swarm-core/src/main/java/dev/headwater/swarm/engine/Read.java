package dev.headwater.swarm.engine;

/**
 * Where a reader stands: at {@code firstPiece}, meaning to go on at least to {@code lastPiece}.
 *
 * @param toldBufferMillis what the player has buffered before this, if its request says so; otherwise {@link #UNTOLD}
 */
public record Read(int firstPiece, int lastPiece, boolean startsMidPiece, long toldBufferMillis) {
    public static final long UNTOLD = -1;

    public Read(int firstPiece, int lastPiece, boolean startsMidPiece) {
        this(firstPiece, lastPiece, startsMidPiece, UNTOLD);
    }

    /**
     * A piece that is entered in its middle is timed by what precedes the read, which may be a whole segment earlier.
     */
    int firstTellingPiece() {
        return startsMidPiece ? Math.min(firstPiece + 1, lastPiece) : firstPiece;
    }
}
