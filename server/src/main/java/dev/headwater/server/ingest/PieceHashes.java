package dev.headwater.server.ingest;

import static java.util.Objects.requireNonNull;

import dev.headwater.server.media.Limits;
import dev.headwater.server.media.MediaFiles;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.Metainfo;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.TitleFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Hashes a title's pieces while its bytes are still arriving. Which files are in the torrent is known only at the end.
 * But every file starts a new piece, so its hashes do not depend on the other files. The exception is the torrent's
 * last piece, which is not padded, and is hashed again.
 */
final class PieceHashes {
    private final MediaFiles content;
    /** The layout of all files in the order of their arrival, which may differ from the torrent's. */
    private final PieceLayout arriving;

    private final Map<String, Integer> fileIndex = new HashMap<>();
    private final List<Bytes> hashes = new ArrayList<>();
    private final ByteBuffer buffer;
    private long hashedBytes;

    PieceHashes(MediaFiles content, List<TitleFile> files) {
        this.content = content;
        this.arriving = new PieceLayout(
                Limits.pieceLengthFor(
                        files.stream().mapToLong(TitleFile::length).sum()),
                files.stream().filter(file -> file.length() > 0).toList());
        this.buffer = ByteBuffer.allocate(arriving.pieceLength());
        arriving.files().forEach(file -> fileIndex.put(file.path(), fileIndex.size()));
    }

    int pieceLength() {
        return arriving.pieceLength();
    }

    /** Hashes the remaining pieces that lie wholly within the first {@code receivedBytes} bytes. */
    synchronized void hashUpTo(long receivedBytes) throws IOException {
        for (int piece = hashes.size();
                piece < arriving.pieceCount() && hashedBytes + arriving.lengthOf(piece) <= receivedBytes;
                piece++) {
            hashes.add(hash(arriving, piece));
            hashedBytes += arriving.lengthOf(piece);
        }
    }

    /** Returns the concatenated piece hashes of a torrent. All of the content must have arrived. */
    synchronized Bytes of(PieceLayout torrent) throws IOException {
        hashUpTo(Long.MAX_VALUE);
        ByteBuffer joined = ByteBuffer.allocate(torrent.pieceCount() * Metainfo.HASH_LENGTH);
        for (int piece = 0; piece < torrent.pieceCount(); piece++) {
            int same = arriving.pieceAt(
                    requireNonNull(fileIndex.get(pathOf(torrent, piece))), torrent.offsetInFile(piece));
            boolean isPaddedAlike = arriving.paddedLengthOf(same) == torrent.paddedLengthOf(piece);
            joined.put((isPaddedAlike ? hashes.get(same) : hash(torrent, piece)).buffer());
        }
        return Bytes.adopt(joined.array());
    }

    private Bytes hash(PieceLayout layout, int piece) throws IOException {
        buffer.clear().limit(layout.lengthOf(piece));
        return Hashes.ofPiece(
                layout, piece, content.readInto(pathOf(layout, piece), layout.offsetInFile(piece), buffer));
    }

    private static String pathOf(PieceLayout layout, int piece) {
        return layout.files().get(layout.fileOf(piece)).path();
    }
}
