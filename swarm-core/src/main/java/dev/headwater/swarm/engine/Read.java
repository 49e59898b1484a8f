package dev.headwater.swarm.engine;

/**
 * A range of pieces that a reader is reading: it is at {@code firstPiece}, and will go on at least to
 * {@code lastPiece}.
 *
 * @param startsMidPiece whether the read begins after the first byte of {@code firstPiece}
 * @param toldBufferMillis what the player has buffered before this read, if its request says so; otherwise
 *     {@link #UNTOLD}
 * @param isTimedByPlayer whether the player times the read to choose its bit rate, and so would mistake a wait for a
 *     slow link; false if it is told the link's rate instead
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
