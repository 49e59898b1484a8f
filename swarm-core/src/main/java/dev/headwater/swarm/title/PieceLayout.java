package dev.headwater.swarm.title;

import dev.headwater.swarm.format.FormatException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * Maps a title's files to pieces. Each file starts a new piece (BEP 47), so a piece belongs to exactly one file, and a
 * viewer of one rendition never needs a byte of another. The zeros that fill a file's last piece count for its hash,
 * but are neither stored nor sent between Headwater peers.
 */
public final class PieceLayout {
    public static final int MIN_PIECE_LENGTH = 16 << 10;
    public static final int MAX_PIECE_LENGTH = 4 << 20;
    public static final int MAX_PIECES = 1 << 20;

    private final int pieceLength;
    private final List<TitleFile> files;
    /** The first piece of each file, followed by the total number of pieces. */
    private final int[] firstPieces;

    public PieceLayout(int pieceLength, List<TitleFile> files) {
        if (Integer.bitCount(pieceLength) != 1 || pieceLength < MIN_PIECE_LENGTH || pieceLength > MAX_PIECE_LENGTH) {
            throw new FormatException("the piece length must be a power of two from 16 KiB to 4 MiB");
        }
        if (files.isEmpty() || files.stream().anyMatch(file -> file.length() == 0)) {
            throw new FormatException("a torrent needs at least one file, and none that is empty");
        }
        this.pieceLength = pieceLength;
        this.files = List.copyOf(files);
        this.firstPieces = new int[files.size() + 1];
        for (int file = 0; file < files.size(); file++) {
            long end = firstPieces[file] + (files.get(file).length() - 1) / pieceLength + 1;
            if (end > MAX_PIECES) {
                throw new FormatException("a torrent may have " + MAX_PIECES + " pieces at most");
            }
            firstPieces[file + 1] = (int) end;
        }
    }

    public int pieceLength() {
        return pieceLength;
    }

    public List<TitleFile> files() {
        return files;
    }

    public int pieceCount() {
        return firstPieces[files.size()];
    }

    public int pieceAt(int file, long offset) {
        return firstPieces[file] + (int) (offset / pieceLength);
    }

    /** The pieces that lie entirely within a byte range of a file. */
    public List<Integer> piecesWithin(int file, long offset, long length) {
        List<Integer> pieces = new ArrayList<>();
        for (int piece = pieceAt(file, offset + pieceLength - 1);
                piece < firstPieces[file + 1] && offsetInFile(piece) + lengthOf(piece) <= offset + length;
                piece++) {
            pieces.add(piece);
        }
        return pieces;
    }

    public int fileOf(int piece) {
        int found = Arrays.binarySearch(firstPieces, Objects.checkIndex(piece, pieceCount()));
        return found >= 0 ? found : -found - 2;
    }

    public long offsetInFile(int piece) {
        return (long) (piece - firstPieces[fileOf(piece)]) * pieceLength;
    }

    /** The piece's length without padding. */
    public int lengthOf(int piece) {
        return (int) Math.min(pieceLength, files.get(fileOf(piece)).length() - offsetInFile(piece));
    }

    /** The piece's length as stock clients see it: content, then zeros. */
    public int paddedLengthOf(int piece) {
        return piece == pieceCount() - 1 ? lengthOf(piece) : pieceLength;
    }

    public int paddingAfter(int file) {
        int lastPiece = firstPieces[file + 1] - 1;
        return paddedLengthOf(lastPiece) - lengthOf(lastPiece);
    }
}
