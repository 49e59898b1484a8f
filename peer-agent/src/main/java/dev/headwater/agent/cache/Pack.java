package dev.headwater.agent.cache;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.PieceLayout;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * The index of a pack file, which holds some pieces of one title, end to end in the order that they arrived. The file
 * starts with a 4,096-byte header: the format's name, and then each piece's index and length.
 *
 * <p>The name is {@code hwpack1} and a line feed, and the numbers are big-endian and 32 bits wide. Up to 4 MiB of
 * unpadded pieces follow the header. If a piece is stored twice, the later copy wins.
 */
final class Pack {
    static final int HEADER_BYTES = 4096;

    private static final Bytes MAGIC = Bytes.utf8("hwpack1\n");
    private static final int ENTRY_BYTES = 2 * Integer.BYTES;
    private static final int MAX_PIECES = (HEADER_BYTES - MAGIC.length()) / ENTRY_BYTES;

    final String name;
    final String infoHash;

    private final List<Location> locations = new ArrayList<>();
    private long length;

    /** Where a piece is stored in its pack file. */
    record Location(Pack pack, int piece, int offset, int length) {
        PieceId id() {
            return new PieceId(pack.infoHash, piece);
        }
    }

    private Pack(String name, String infoHash, long length) {
        this.name = name;
        this.infoHash = infoHash;
        this.length = length;
    }

    static Pack empty(String name, String infoHash) {
        return new Pack(name, infoHash, HEADER_BYTES);
    }

    /** Describes a {@code .piece} file, which holds one piece and has no header. */
    static Pack ofSinglePiece(String name, PieceId id, long length) {
        Pack pack = new Pack(name, id.infoHash(), 0);
        pack.addIfComplete(id.piece(), length, length);
        return pack;
    }

    /**
     * Parses a header. It stops at the first entry that is empty or invalid, since a crash may leave a file half
     * written.
     */
    static Pack read(String name, String infoHash, ByteBuffer header, long fileLength) {
        Pack pack = empty(name, infoHash);
        boolean isValid = header.remaining() == HEADER_BYTES
                && Bytes.read(header, MAGIC.length()).equals(MAGIC);
        while (isValid && header.hasRemaining()) {
            isValid = pack.addIfComplete(header.getInt(), header.getInt(), fileLength);
        }
        return pack;
    }

    List<Location> locations() {
        return locations;
    }

    long length() {
        return length;
    }

    boolean hasRoomFor(int pieceLength, long maxBytes) {
        return locations.size() < MAX_PIECES && length + pieceLength <= maxBytes;
    }

    Location add(int piece, int pieceLength) {
        Location location = new Location(this, piece, (int) length, pieceLength);
        locations.add(location);
        length += pieceLength;
        return location;
    }

    /** Returns the writes that store the piece that was added last. The content is written before its header entry. */
    List<DiskCache.Part> writesForLast(Bytes content) {
        int index = locations.size() - 1;
        Location location = locations.get(index);
        ByteBuffer entry = ByteBuffer.allocate(MAGIC.length() + ENTRY_BYTES);
        if (index == 0) {
            entry.put(MAGIC.buffer());
        }
        entry.putInt(location.piece()).putInt(location.length()).flip();
        return List.of(
                new DiskCache.Part(location.offset(), content.buffer()),
                new DiskCache.Part(index == 0 ? 0 : MAGIC.length() + (long) index * ENTRY_BYTES, entry));
    }

    private boolean addIfComplete(int piece, long pieceLength, long fileLength) {
        boolean isComplete = piece >= 0
                && piece < PieceLayout.MAX_PIECES
                && pieceLength > 0
                && pieceLength <= PieceLayout.MAX_PIECE_LENGTH
                && length + pieceLength <= Math.min(fileLength, Integer.MAX_VALUE);
        if (isComplete) {
            add(piece, (int) pieceLength);
        }
        return isComplete;
    }
}
