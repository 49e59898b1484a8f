package dev.headwater.agent.cache;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.PieceLayout;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * The layout of a file that holds some pieces of one title, end to end in the order in which they came. Before them is
 * one block with the format's name and, for each piece, its number and its length.
 */
final class Pack {
    static final int HEAD_BYTES = 4096;

    private static final Bytes FORMAT = Bytes.utf8("hwpack1\n");
    private static final int ENTRY_BYTES = 2 * Integer.BYTES;
    private static final int MOST_PIECES = (HEAD_BYTES - FORMAT.length()) / ENTRY_BYTES;

    final String name;
    final String swarm;

    private final List<Place> places = new ArrayList<>();
    private long length;

    /** Where a piece lies. */
    record Place(Pack pack, int piece, int offset, int length) {
        PieceId id() {
            return new PieceId(pack.swarm, piece);
        }
    }

    private Pack(String name, String swarm, long length) {
        this.name = name;
        this.swarm = swarm;
        this.length = length;
    }

    static Pack empty(String name, String swarm) {
        return new Pack(name, swarm, HEAD_BYTES);
    }

    /** A file that is one piece and nothing else. */
    static Pack bare(String name, PieceId id, long length) {
        Pack pack = new Pack(name, id.swarm(), 0);
        pack.addIfWhole(id.piece(), length, length);
        return pack;
    }

    /** It has the pieces up to the first entry that is empty or cannot be right, as a crash may leave one. */
    static Pack read(String name, String swarm, ByteBuffer head, long fileLength) {
        Pack pack = empty(name, swarm);
        boolean isSound = head.remaining() == HEAD_BYTES
                && Bytes.read(head, FORMAT.length()).equals(FORMAT);
        while (isSound && head.hasRemaining()) {
            isSound = pack.addIfWhole(head.getInt(), head.getInt(), fileLength);
        }
        return pack;
    }

    List<Place> places() {
        return places;
    }

    long length() {
        return length;
    }

    boolean hasRoomFor(int pieceLength, long mostBytes) {
        return places.size() < MOST_PIECES && length + pieceLength <= mostBytes;
    }

    Place add(int piece, int pieceLength) {
        Place place = new Place(this, piece, (int) length, pieceLength);
        places.add(place);
        length += pieceLength;
        return place;
    }

    /** What puts the piece that was added last into the file, by position. Its entry follows its content. */
    List<DiskCache.Part> partsOfLast(Bytes content) {
        int index = places.size() - 1;
        Place place = places.get(index);
        ByteBuffer entry = ByteBuffer.allocate(FORMAT.length() + ENTRY_BYTES);
        if (index == 0) {
            entry.put(FORMAT.buffer());
        }
        entry.putInt(place.piece()).putInt(place.length()).flip();
        return List.of(
                new DiskCache.Part(place.offset(), content.buffer()),
                new DiskCache.Part(index == 0 ? 0 : FORMAT.length() + (long) index * ENTRY_BYTES, entry));
    }

    private boolean addIfWhole(int piece, long pieceLength, long fileLength) {
        boolean isWhole = piece >= 0
                && piece < PieceLayout.MAX_PIECES
                && pieceLength > 0
                && pieceLength <= PieceLayout.MAX_PIECE_LENGTH
                && length + pieceLength <= Math.min(fileLength, Integer.MAX_VALUE);
        if (isWhole) {
            add(piece, (int) pieceLength);
        }
        return isWhole;
    }
}
