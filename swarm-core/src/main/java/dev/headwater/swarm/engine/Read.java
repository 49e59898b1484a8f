package dev.headwater.swarm.engine;

/** Where a reader stands: at {@code firstPiece}, meaning to go on at least to {@code lastPiece}. */
public record Read(int firstPiece, int lastPiece, boolean startsMidPiece) {
    /**
     * A piece that is entered in its middle is timed by what precedes the read, which may be a whole segment earlier.
     */
    int firstTellingPiece() {
        return startsMidPiece ? Math.min(firstPiece + 1, lastPiece) : firstPiece;
    }
}
