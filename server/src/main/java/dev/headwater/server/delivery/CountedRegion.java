package dev.headwater.server.delivery;

import dev.headwater.server.store.TitleStore;
import io.micrometer.core.instrument.Counter;
import io.netty.channel.DefaultFileRegion;
import java.nio.file.Path;

/**
 * Part of a file, which the kernel sends without a copy. It counts the bytes that really left: players ask for a whole
 * film and hang up after a moment, so the length asked for is no measure.
 */
final class CountedRegion extends DefaultFileRegion {
    private final Counter sent;
    private final Runnable release;

    /** It opens the file only as it is written, so one that Reactor drops before that holds nothing. */
    CountedRegion(Path file, long offset, long length, Counter sent) {
        super(file.toFile(), offset, length);
        this.sent = sent;
        this.release = super::deallocate;
    }

    /** It gives back the file and the span. */
    CountedRegion(OpenFiles.Handle file, TitleStore.Span span, Counter sent) {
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
