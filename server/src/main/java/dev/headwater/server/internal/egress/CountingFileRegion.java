package dev.headwater.server.internal.egress;

import dev.headwater.server.store.TitleStore;
import io.micrometer.core.instrument.Counter;
import io.netty.channel.DefaultFileRegion;
import java.nio.file.Path;

/**
 * A range of a file that the kernel sends without copying it. It counts the bytes that were really transferred, because
 * players often request a whole film and disconnect after a moment.
 */
final class CountingFileRegion extends DefaultFileRegion {
    private final Counter sent;
    private final Runnable release;

    /** Opens the file only when the region is written, so nothing leaks if Reactor drops the region before that. */
    CountingFileRegion(Path file, long offset, long length, Counter sent) {
        super(file.toFile(), offset, length);
        this.sent = sent;
        this.release = super::deallocate;
    }

    /** Takes over an open file and a span, and releases both when the region is released. */
    CountingFileRegion(OpenFileCache.Handle file, TitleStore.Span span, Counter sent) {
        super(file.channel, span.offset(), span.length());
        this.sent = sent;
        this.release = () -> {
            span.release().run();
            file.release();
        };
    }

    @Override
    protected void deallocate() {
        sent.increment((double) transferred());
        release.run();
    }
}
