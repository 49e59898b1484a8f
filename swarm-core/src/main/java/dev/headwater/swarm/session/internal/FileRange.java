package dev.headwater.swarm.session.internal;

import dev.headwater.swarm.title.PieceLayout;

/** The bytes of one of the swarm's files from {@code start} up to, but not including, {@code end}. Never empty. */
public record FileRange(PieceLayout layout, int file, long start, long end) {
    /** How much of a request to an agent is awaited: a player that asks for a whole film may hang up at any moment. */
    public static final int MAX_AWAITED_BYTES = 1 << 20;

    public int firstPiece() {
        return layout.pieceAt(file, start);
    }

    public int lastPiece() {
        return layout.pieceAt(file, end - 1);
    }

    public long length() {
        return end - start;
    }

    public String path() {
        return layout.files().get(file).path();
    }

    /** What is left of this range from the given piece on. */
    public FileRange fromPiece(int piece) {
        return new FileRange(layout, file, Math.max(start, layout.offsetInFile(piece)), end);
    }

    /** This range, cut short if it is longer than that. */
    public FileRange limitedTo(long bytes) {
        return new FileRange(layout, file, start, Math.min(end, start + bytes));
    }

    boolean startsMidPiece() {
        return start > layout.offsetInFile(firstPiece());
    }
}
