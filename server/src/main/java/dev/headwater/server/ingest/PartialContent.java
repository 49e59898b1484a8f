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
 * The content file of an upload, as far as it has come. Hashing and syncing follow the writes on threads of their own,
 * so that little of either is left when the last byte comes. One thread at a time may call it.
 */
final class PartialContent implements Closeable {
    private static final long HASH_EVERY_BYTES = 4 << 20;
    private static final long SYNC_EVERY_BYTES = 64 << 20;

    private final Path path;
    private final List<TitleFile> declared;

    private final Follower hashing;
    private final Follower syncing;
    private FileChannel channel;
    private ReceivedFiles files;
    private PieceHashes hashes;
    private long length;

    /** Opens the file, with whatever an earlier run has left in it. */
    PartialContent(Path path, List<TitleFile> declared, Executor background) throws IOException {
        this.path = path;
        this.declared = declared;
        this.hashing = new Follower(HASH_EVERY_BYTES, background);
        this.syncing = new Follower(SYNC_EVERY_BYTES, background);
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

    /** Read from the file, since a crash may have left other bytes in it than were written. */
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
        hashing.follow(length, current::catchUpWith);
        syncing.follow(length, written -> channel.force(false));
    }

    /** A new file, since a complete one may already be a published title's content under another name. */
    void clear() throws IOException {
        awaitBackground();
        channel.close();
        Files.deleteIfExists(path);
        open();
    }

    /** A failed sync is reported only once, so it must not be lost. */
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

    /** Starts its work again whenever the last round has ended and enough more has been written. */
    private static final class Follower {
        private final long everyBytes;
        private final Executor executor;
        private CompletableFuture<?> round = CompletableFuture.completedFuture(null);
        private long startedAt;

        Follower(long everyBytes, Executor executor) {
            this.everyBytes = everyBytes;
            this.executor = executor;
        }

        void follow(long written, Work work) throws IOException {
            if (round.isDone() && Math.abs(written - startedAt) >= everyBytes) {
                await();
                startedAt = written;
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
