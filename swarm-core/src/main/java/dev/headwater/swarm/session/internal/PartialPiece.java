package dev.headwater.swarm.session.internal;

import dev.headwater.swarm.format.Bytes;

/**
 * The start of a piece that a neighbour is too slow with, and that the origin is to finish.
 *
 * @param link the link on which it came
 * @param pieceLength the length of the whole piece
 */
record PartialPiece(int link, Bytes start, int pieceLength) {
    /** False if the origin, or a cache on the way, has ignored the range and sent the whole piece. */
    boolean isCompletedBy(Bytes rest) {
        return start.length() + rest.length() == pieceLength;
    }

    Bytes joinedWith(Bytes rest) {
        byte[] whole = new byte[pieceLength];
        start.copyTo(0, whole, 0, start.length());
        rest.copyTo(0, whole, start.length(), rest.length());
        return Bytes.adopt(whole);
    }
}
