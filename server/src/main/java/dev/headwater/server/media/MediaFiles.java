package dev.headwater.server.media;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.OptionalLong;

/** A title's files by path, wherever they lie: in the publisher's folder, or as the server has received them. */
public interface MediaFiles {
    /** Empty if there is no such file. */
    OptionalLong lengthOf(String path);

    /** Exactly {@code length} bytes, which must lie within the file. */
    ByteBuffer read(String path, long offset, int length) throws IOException;

    /** Fills a buffer that the caller uses again and again, and flips it. */
    default ByteBuffer readInto(String path, long offset, ByteBuffer into) throws IOException {
        return into.put(read(path, offset, into.remaining())).flip();
    }

    /** Enough of a file's first bytes to tell its format. */
    default ByteBuffer start(String path) throws IOException {
        return read(path, 0, (int) Math.min(lengthOf(path).orElseThrow(), 64));
    }

    /** Reads a span of a channel in full. */
    static ByteBuffer readFully(FileChannel channel, long position, ByteBuffer into) throws IOException {
        // The JDK fills a heap buffer through a direct one of the same size, which the thread then keeps.
        int mostAtOnce = into.isDirect() ? Integer.MAX_VALUE : 256 << 10;
        while (into.hasRemaining()) {
            int start = into.position();
            int count = channel.read(into.slice(start, Math.min(into.remaining(), mostAtOnce)), position + start);
            if (count < 0) {
                throw new EOFException("a file is shorter than it was a moment ago");
            }
            into.position(start + count);
        }
        return into.flip();
    }
}
