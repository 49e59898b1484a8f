package dev.headwater.server.delivery;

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
 * Shares each open file among the responses of about a second, since opening one costs a tenth of sending a segment. So
 * the room of a deleted file comes free that much later. Safe for many threads.
 */
@Component
final class OpenFiles {
    private static final int MOST_KEPT = 256;

    private final Cache<Path, Handle> handles = Caffeine.newBuilder()
            .maximumSize(MOST_KEPT)
            .expireAfterWrite(Duration.ofSeconds(1))
            .scheduler(Scheduler.systemScheduler())
            .executor(Runnable::run)
            .<Path, Handle>removalListener(
                    (file, handle, cause) -> requireNonNull(handle).release())
            .build();

    /** The caller releases it, once. */
    Handle open(Path file) throws IOException {
        Handle handle = handles.getIfPresent(file);
        if (handle == null || !handle.retain()) {
            handle = new Handle(FileChannel.open(file));
            handles.put(file, handle);
        }
        return handle;
    }

    /** Blocks. The thread must never be interrupted, since that would close the file for all who share it. */
    ByteBuffer read(Path file, long offset, int length) throws IOException {
        Handle handle = open(file);
        try {
            return MediaFiles.readFully(handle.channel, offset, ByteBuffer.allocate(length));
        } finally {
            handle.release();
        }
    }

    /** It closes when its last user has released it. */
    static final class Handle {
        final FileChannel channel;
        /** At first the cache, and whoever opened it. */
        private final AtomicInteger users = new AtomicInteger(2);

        private Handle(FileChannel channel) {
            this.channel = channel;
        }

        private boolean retain() {
            return users.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
        }

        void release() {
            if (users.decrementAndGet() == 0) {
                try {
                    channel.close();
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }
        }
    }
}
