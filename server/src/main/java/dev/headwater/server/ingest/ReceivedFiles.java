package dev.headwater.server.ingest;

import static java.util.Objects.requireNonNull;

import dev.headwater.server.media.Limits;
import dev.headwater.server.media.MediaFiles;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.TitleFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.List;
import java.util.OptionalLong;
import java.util.SortedMap;
import java.util.TreeMap;

/** The files of one upload, end to end in the content file that they will be served from. */
final class ReceivedFiles implements MediaFiles {
    private final FileChannel content;
    private final SortedMap<String, Extent> extents = new TreeMap<>();
    private long bytes;

    ReceivedFiles(FileChannel content) {
        this.content = content;
    }

    /** Reserves the next bytes of the content file for a file. */
    void add(TitleFile file) {
        Limits.checkSize(extents.size() + 1L, bytes + Math.min(file.length(), Limits.MAX_BYTES + 1));
        if (extents.put(file.path(), new Extent(bytes, file.length())) != null) {
            throw new FormatException(file.path() + " is in the upload twice");
        }
        bytes += file.length();
    }

    /**
     * Returns the files sorted by path, so that the same files make the same torrent in whatever order they were sent.
     */
    List<TitleFile> all() {
        return extents.entrySet().stream()
                .map(file -> new TitleFile(file.getKey(), file.getValue().length()))
                .toList();
    }

    long offsetOf(String path) {
        return requireNonNull(extents.get(path)).offset();
    }

    @Override
    public OptionalLong lengthOf(String path) {
        Extent extent = extents.get(path);
        return extent == null ? OptionalLong.empty() : OptionalLong.of(extent.length());
    }

    @Override
    public ByteBuffer read(String path, long offset, int length) throws IOException {
        return readInto(path, offset, ByteBuffer.allocate(length));
    }

    @Override
    public ByteBuffer readInto(String path, long offset, ByteBuffer into) throws IOException {
        return MediaFiles.readFully(content, offsetOf(path) + offset, into);
    }

    private record Extent(long offset, long length) {}
}
