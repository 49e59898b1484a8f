package dev.headwater.server.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.swarm.format.FormatException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A tar reader with limits on the headers. The library holds a long name, a PAX header or a map of sparse blocks in
 * memory whatever its size, and adds up the global PAX headers of the whole archive.
 */
final class BoundedTarStream extends TarArchiveInputStream {
    private static final int MAX_HEADER_BYTES = 512 << 10;
    private static final int MAX_GLOBAL_HEADER_BYTES = 16 << 10;

    private final Source source;
    private long globalHeaderBytes;

    BoundedTarStream(InputStream archive) {
        this(new Source(archive));
    }

    private BoundedTarStream(Source source) {
        super(source, UTF_8.name());
        this.source = source;
    }

    /** The next file, folder or link, with all of the headers that come before it applied. Null at the end. */
    @Nullable
    TarArchiveEntry nextWithinLimits() throws IOException {
        // Skip the rest of an ignored file first, so that it does not count towards the next file's headers.
        boolean hasContent = getCurrentEntry() != null;
        while (hasContent) {
            hasContent = read() >= 0 && skip(Long.MAX_VALUE) >= 0;
        }
        source.allowed = MAX_HEADER_BYTES;
        TarArchiveEntry entry = getNextEntry();
        source.allowed = Long.MAX_VALUE;
        return entry;
    }

    /** The library reads the text of a header through this method too. */
    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        int count = super.read(into, offset, length);
        if (count > 0 && getCurrentEntry().isGlobalPaxHeader()) {
            globalHeaderBytes += count;
            if (globalHeaderBytes > MAX_GLOBAL_HEADER_BYTES) {
                throw new FormatException("an archive's global PAX headers may have 16 KiB in all");
            }
        }
        return count;
    }

    /** The archive's bytes, with a limit on how many may be read while headers are being parsed. */
    private static final class Source extends FilterInputStream {
        private long allowed = Long.MAX_VALUE;

        Source(InputStream archive) {
            super(archive);
        }

        @Override
        public int read() throws IOException {
            count(1);
            return super.read();
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            int count = super.read(into, offset, length);
            count(Math.max(0, count));
            return count;
        }

        private void count(int bytes) {
            allowed -= bytes;
            if (allowed < 0) {
                throw new FormatException("the headers of a file in an archive may have 512 KiB at most");
            }
        }
    }
}
