package dev.headwater.swarm.engine;

/**
 * Where a reader stands: at {@code firstPiece}, meaning to go on at least to {@code lastPiece}.
 *
 * @param toldBufferMillis what the player has buffered before this, if its request says so; otherwise {@link #UNTOLD}
 * @param isTimedByPlayer false if the player is told the link's rate, and so does not take a wait for a slow link
 */
public record Read(
        int firstPiece, int lastPiece, boolean startsMidPiece, long toldBufferMillis, boolean isTimedByPlayer) {
    public static final long UNTOLD = -1;

    public Read(int firstPiece, int lastPiece, boolean startsMidPiece, long toldBufferMillis) {
        this(firstPiece, lastPiece, startsMidPiece, toldBufferMillis, true);
    }

    public Read(int firstPiece, int lastPiece, boolean startsMidPiece) {
        this(firstPiece, lastPiece, startsMidPiece, UNTOLD);
    }
}
