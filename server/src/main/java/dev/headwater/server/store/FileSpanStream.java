package dev.headwater.server.store;

import dev.headwater.server.media.MediaFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/** Part of a file. The file is open only during a read, so the stream need not be closed. */
final class FileSpanStream extends InputStream {
    private final Path file;
    private final long end;
    private final ByteBuffer buffer = ByteBuffer.allocate(256 << 10).limit(0);
    private long next;

    FileSpanStream(Path file, long offset, long length) {
        this.file = file;
        this.next = offset;
        this.end = offset + length;
    }

    @Override
    public int read() throws IOException {
        return fill() ? buffer.get() & 0xff : -1;
    }

    @Override
    public int read(byte[] into, int at, int length) throws IOException {
        if (!fill()) {
            return -1;
        }
        int count = Math.min(length, buffer.remaining());
        buffer.get(into, at, count);
        return count;
    }

    private boolean fill() throws IOException {
        if (!buffer.hasRemaining() && next < end) {
            try (FileChannel channel = FileChannel.open(file)) {
                MediaFiles.readFully(
                        channel, next, buffer.clear().limit((int) Math.min(buffer.capacity(), end - next)));
            }
            next += buffer.remaining();
        }
        return buffer.hasRemaining();
    }
}
