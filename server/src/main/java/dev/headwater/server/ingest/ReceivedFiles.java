package dev.headwater.server.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.headwater.server.media.Inspector;
import dev.headwater.server.media.Limits;
import dev.headwater.server.media.MediaFiles;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.title.TitleFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.List;
import java.util.OptionalLong;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.jspecify.annotations.Nullable;

/** The files of one upload, end to end in the content file that they will be served from. */
final class ReceivedFiles implements MediaFiles {
    private static final int BUFFER_BYTES = 256 << 10;

    private final FileChannel content;
    private final SortedMap<String, Extent> extents = new TreeMap<>();
    private final byte[] buffer = new byte[BUFFER_BYTES];
    private long bytes;

    private ReceivedFiles(FileChannel content) {
        this.content = content;
    }

    /** Copies a tar archive's files into the channel. A fault of the archive is a {@link FormatException}. */
    static ReceivedFiles from(InputStream archive, FileChannel content) throws IOException {
        ReceivedFiles received = new ReceivedFiles(content);
        TarArchiveInputStream tar = new TarArchiveInputStream(archive, UTF_8.name());
        for (TarArchiveEntry entry = reading(tar::getNextEntry); entry != null; entry = reading(tar::getNextEntry)) {
            if (!entry.isCheckSumOK()) {
                throw new FormatException("the upload is not a tar archive");
            }
            String path = TitlePath.normalize(entry.getName().replaceFirst("^(\\./)+", ""));
            if (!entry.isDirectory() && !Inspector.isHidden(path)) {
                received.add(path, entry, tar);
            }
        }
        // The archive's end mark comes before the request's end; only the latter shows that nothing was lost.
        reading(() -> archive.transferTo(OutputStream.nullOutputStream()));
        if (received.extents.isEmpty()) {
            throw new FormatException("the upload must be a tar archive with at least one file in it");
        }
        return received;
    }

    private void add(String path, TarArchiveEntry entry, TarArchiveInputStream tar) throws IOException {
        if (entry.isSymbolicLink()
                || entry.isLink()
                || entry.isFIFO()
                || entry.isCharacterDevice()
                || entry.isBlockDevice()) {
            throw new FormatException(
                    path + " is a link or a device; archive the file itself (tar -h --hard-dereference)");
        }
        TitleFile file = new TitleFile(path, entry.getRealSize());
        Limits.checkSize(extents.size() + 1L, bytes + Math.min(file.length(), Limits.MAX_BYTES + 1));
        if (extents.put(path, new Extent(bytes, file.length())) != null) {
            throw new FormatException(path + " is in the upload twice");
        }
        for (long left = file.length(); left > 0; left -= BUFFER_BYTES) {
            int wanted = (int) Math.min(left, BUFFER_BYTES);
            if (requireNonNull(reading(() -> tar.readNBytes(buffer, 0, wanted))) < wanted) {
                throw new FormatException("the upload is cut off in " + path);
            }
            ByteBuffer chunk = ByteBuffer.wrap(buffer, 0, wanted);
            while (chunk.hasRemaining()) {
                content.write(chunk);
            }
        }
        bytes += file.length();
    }

    /** Keeps the sender's faults apart from the disk's, which stay {@link IOException}s. */
    private static <T> @Nullable T reading(ArchiveRead<T> read) {
        try {
            return read.run();
        } catch (IOException | IllegalArgumentException e) {
            throw new FormatException("the upload is cut off, or is not a tar archive: " + e.getMessage(), e);
        }
    }

    /** In the order of their paths, however they were sent, so that the same files always make the same torrent. */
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
        return MediaFiles.readFully(content, offsetOf(path) + offset, ByteBuffer.allocate(length));
    }

    private record Extent(long offset, long length) {}

    private interface ArchiveRead<T> {
        @Nullable
        T run() throws IOException;
    }
}
