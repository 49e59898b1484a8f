package dev.headwater.server.ingest;

import static java.util.Objects.requireNonNull;

import dev.headwater.server.media.Inspector;
import dev.headwater.server.media.Limits;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.title.TitleFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.jspecify.annotations.Nullable;

/** Copies the files of a tar archive into a content file. A malformed archive throws {@link FormatException}. */
final class TarArchive {
    private static final int BUFFER_BYTES = 256 << 10;
    /** Roughly the memory that each file needs until the title is published, not counting its path. */
    private static final int BYTES_PER_FILE = 300;

    private static final int LONG_LIST_BYTES = 3 << 20;

    private final BoundedTarStream tar;
    private final FileChannel content;
    private final byte[] buffer = new byte[BUFFER_BYTES];

    private TarArchive(InputStream archive, FileChannel content) {
        this.tar = new BoundedTarStream(archive);
        this.content = content;
    }

    /**
     * Unpacks an archive. Once its list of files has grown to megabytes, it takes {@code fileListPermit}, which may
     * block.
     */
    static ReceivedFiles unpack(InputStream archive, FileChannel content, HeapPermits.Permit fileListPermit)
            throws IOException {
        ReceivedFiles received = new TarArchive(archive, content).unpack(fileListPermit);
        // Read past the archive's end marker, because only the end of the request shows that nothing was lost.
        reading(() -> archive.transferTo(OutputStream.nullOutputStream()));
        if (received.all().stream().allMatch(file -> file.length() == 0)) {
            throw new FormatException(
                    "the upload must be a tar archive with at least one file in it that is not empty");
        }
        return received;
    }

    private ReceivedFiles unpack(HeapPermits.Permit fileListPermit) throws IOException {
        ReceivedFiles received = new ReceivedFiles(content);
        long pathCharacters = 0;
        long listBytes = 0;
        for (TarArchiveEntry entry = reading(tar::nextWithinLimits);
                entry != null;
                entry = reading(tar::nextWithinLimits)) {
            if (!entry.isCheckSumOK()) {
                throw new FormatException("the upload is not a tar archive");
            }
            String path = TitlePath.normalize(entry.getName().replaceFirst("^(?:\\./)++", ""));
            if (!entry.isDirectory() && !Inspector.isHidden(path)) {
                TitleFile file = plainFile(path, entry);
                pathCharacters += path.length();
                Limits.checkPaths(pathCharacters);
                listBytes += BYTES_PER_FILE + 2L * path.length();
                if (listBytes > LONG_LIST_BYTES) {
                    fileListPermit.take();
                }
                received.add(file);
                copy(file);
            }
        }
        return received;
    }

    private static TitleFile plainFile(String path, TarArchiveEntry entry) {
        if (entry.isSymbolicLink()
                || entry.isLink()
                || entry.isFIFO()
                || entry.isCharacterDevice()
                || entry.isBlockDevice()) {
            throw new FormatException(
                    path + " is a link or a device; archive the file itself (tar -h --hard-dereference)");
        }
        return new TitleFile(path, entry.getRealSize());
    }

    private void copy(TitleFile file) throws IOException {
        for (long left = file.length(); left > 0; left -= BUFFER_BYTES) {
            int wanted = (int) Math.min(left, BUFFER_BYTES);
            if (requireNonNull(reading(() -> tar.readNBytes(buffer, 0, wanted))) < wanted) {
                throw new FormatException("the upload is cut off in " + file.path());
            }
            ByteBuffer chunk = ByteBuffer.wrap(buffer, 0, wanted);
            while (chunk.hasRemaining()) {
                content.write(chunk);
            }
        }
    }

    /** Reports a failed read as the sender's error. Failures of the disk remain {@link IOException}s. */
    private static <T> @Nullable T reading(ArchiveRead<T> read) {
        try {
            return read.run();
        } catch (IOException | IllegalArgumentException e) {
            throw new FormatException("the upload is cut off, or is not a tar archive: " + e.getMessage(), e);
        }
    }

    private interface ArchiveRead<T> {
        @Nullable
        T run() throws IOException;
    }
}
