package dev.headwater.server.internal.egress;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Scheduler;
import dev.headwater.server.media.MediaFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.stereotype.Component;

/**
 * Keeps each file open for about a second and shares it among responses, because opening a file costs a tenth as much
 * as sending a segment. A deleted file's disk space is therefore freed a second later. Safe for many threads.
 */
@Component
public final class OpenFileCache {
    private static final int MAX_OPEN_FILES = 256;

    private final Cache<Path, Handle> handles = Caffeine.newBuilder()
            .maximumSize(MAX_OPEN_FILES)
            .expireAfterWrite(Duration.ofSeconds(1))
            .scheduler(Scheduler.systemScheduler())
            .executor(Runnable::run)
            .<Path, Handle>removalListener(
                    (file, handle, cause) -> requireNonNull(handle).release())
            .build();

    /** The caller must release the handle exactly once. */
    Handle open(Path file) throws IOException {
        Handle handle = handles.getIfPresent(file);
        if (handle == null || !handle.retain()) {
            handle = new Handle(FileChannel.open(file));
            handles.put(file, handle);
        }
        return handle;
    }

    /** Blocks. The thread must never be interrupted, since that would close the file for all who share it. */
    public ByteBuffer read(Path file, long offset, int length) throws IOException {
        Handle handle = open(file);
        try {
            return MediaFiles.readFully(handle.channel, offset, ByteBuffer.allocate(length));
        } finally {
            handle.release();
        }
    }

    /** A reference-counted open file, which closes when its last user has released it. */
    static final class Handle {
        final FileChannel channel;
        /** The count starts at two: one for the cache, and one for the caller that opened the file. */
        private final AtomicInteger references = new AtomicInteger(2);

        private Handle(FileChannel channel) {
            this.channel = channel;
        }

        private boolean retain() {
            return references.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
        }

        void release() {
            if (references.decrementAndGet() == 0) {
                try {
                    channel.close();
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }
        }
    }
}
