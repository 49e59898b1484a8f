package dev.headwater.browser;

import dev.headwater.swarm.session.internal.PieceSource;

/** Where a tab's pieces have come from, for the page to show. */
final class PieceStats {
    /** The values of the piece map, in which 0 is a piece that has never been held. */
    private static final byte FROM_ORIGIN = 1;

    private static final byte FROM_PEER = 2;

    private final byte[] sources;
    private long bytesFromPeers;
    private int corruptPieces;

    PieceStats(int pieceCount) {
        sources = new byte[pieceCount];
    }

    void onNewPiece(int piece, int bytes, PieceSource source) {
        sources[piece] = source == PieceSource.PEER ? FROM_PEER : FROM_ORIGIN;
        bytesFromPeers += source == PieceSource.PEER ? bytes : 0;
    }

    void onCorruptPiece(PieceSource source) {
        corruptPieces += source == PieceSource.PEER ? 1 : 0;
    }

    byte sourceOf(int piece) {
        return sources[piece];
    }

    /** Counts only the pieces that were genuine and new. */
    long bytesFromPeers() {
        return bytesFromPeers;
    }

    /** Counts only those that peers sent. */
    int corruptPieces() {
        return corruptPieces;
    }
}
