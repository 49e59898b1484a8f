package dev.headwater.server.ingest;

import dev.headwater.server.media.MediaFiles;
import dev.headwater.swarm.title.TitleFile;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.zip.CRC32C;

/**
 * The content file of an unfinished upload. Hashing and fsync run in the background behind the writes, so that little
 * of either is left when the last byte arrives. Only one thread at a time may call it.
 */
final class PartialContent implements Closeable {
    private static final long HASH_EVERY_BYTES = 4 << 20;
    private static final long SYNC_EVERY_BYTES = 64 << 20;

    private final Path path;
    private final List<TitleFile> declared;

    private final TrailingTask hashing;
    private final TrailingTask syncing;
    private FileChannel channel;
    private ReceivedFiles files;
    private PieceHashes hashes;
    private long length;

    /** Opens the file, with whatever an earlier run has left in it. */
    PartialContent(Path path, List<TitleFile> declared, Executor background) throws IOException {
        this.path = path;
        this.declared = declared;
        this.hashing = new TrailingTask(HASH_EVERY_BYTES, background);
        this.syncing = new TrailingTask(SYNC_EVERY_BYTES, background);
        open();
    }

    private void open() throws IOException {
        channel = FileChannel.open(path, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
        files = new ReceivedFiles(channel);
        hashes = new PieceHashes(files, declared);
        length = channel.size();
        declared.forEach(files::add);
    }

    Path path() {
        return path;
    }

    long length() {
        return length;
    }

    ReceivedFiles files() {
        return files;
    }

    PieceHashes hashes() {
        return hashes;
    }

    /** Computes the checksum from the file itself, because after a crash it may hold other bytes than were written. */
    long crc32c() throws IOException {
        CRC32C crc = new CRC32C();
        ByteBuffer buffer = ByteBuffer.allocate(256 << 10);
        for (long offset = 0; offset < length; offset += buffer.capacity()) {
            buffer.clear().limit((int) Math.min(buffer.capacity(), length - offset));
            crc.update(MediaFiles.readFully(channel, offset, buffer));
        }
        return crc.getValue();
    }

    void append(ByteBuffer bytes) throws IOException {
        while (bytes.hasRemaining()) {
            length += channel.write(bytes, length);
        }
        PieceHashes current = hashes;
        hashing.follow(length, current::hashUpTo);
        syncing.follow(length, written -> channel.force(false));
    }

    /**
     * Starts again with a new file. Truncating the old one could damage a published title that is hard-linked to it.
     */
    void clear() throws IOException {
        awaitBackground();
        channel.close();
        Files.deleteIfExists(path);
        open();
    }

    /** Waits for hashing and fsync, and throws if either failed. The kernel reports a failed fsync only once. */
    void awaitBackground() throws IOException {
        hashing.await();
        syncing.await();
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }

    private interface Work {
        void upTo(long bytes) throws IOException;
    }

    /** A background task that runs again whenever its last run has ended and enough new bytes have been written. */
    private static final class TrailingTask {
        private final long everyBytes;
        private final Executor executor;
        private CompletableFuture<?> round = CompletableFuture.completedFuture(null);
        private long startedAtBytes;

        TrailingTask(long everyBytes, Executor executor) {
            this.everyBytes = everyBytes;
            this.executor = executor;
        }

        void follow(long written, Work work) throws IOException {
            if (round.isDone() && Math.abs(written - startedAtBytes) >= everyBytes) {
                await();
                startedAtBytes = written;
                round = CompletableFuture.runAsync(
                        () -> {
                            try {
                                work.upTo(written);
                            } catch (IOException e) {
                                throw new UncheckedIOException(e);
                            }
                        },
                        executor);
            }
        }

        void await() throws IOException {
            try {
                round.join();
            } catch (CompletionException e) {
                throw e.getCause() instanceof UncheckedIOException failure
                        ? new IOException(failure.getMessage(), failure)
                        : new IOException(e);
            }
        }
    }
}
