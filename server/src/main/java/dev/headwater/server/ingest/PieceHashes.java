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
 * Hashes a title's pieces while its bytes are still coming. Which files are in the torrent is known only at the end,
 * but every file starts a new piece, so its hashes do not depend on the others. Only the torrent's very last piece
 * does.
 */
final class PieceHashes {
    private final MediaFiles content;
    /** Of all the files, in the order in which they come. */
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

    /** Hashes the pieces that lie within the first so many bytes. */
    synchronized void catchUpWith(long receivedBytes) throws IOException {
        for (int piece = hashes.size();
                piece < arriving.pieceCount() && hashedBytes + arriving.lengthOf(piece) <= receivedBytes;
                piece++) {
            hashes.add(hash(arriving, piece));
            hashedBytes += arriving.lengthOf(piece);
        }
    }

    /** A torrent's hashes, end to end. All of the content must have come. */
    synchronized Bytes of(PieceLayout torrent) throws IOException {
        catchUpWith(Long.MAX_VALUE);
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
