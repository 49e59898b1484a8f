package dev.headwater.server.media;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.OptionalLong;

/** Read access to a title's files by path, either in the publisher's folder or as the server has received them. */
public interface MediaFiles {
    /** Returns a file's length, or empty if there is no such file. */
    OptionalLong lengthOf(String path);

    /** Reads exactly {@code length} bytes, which must lie within the file. */
    ByteBuffer read(String path, long offset, int length) throws IOException;

    /** Fills and flips a buffer that the caller reuses. */
    default ByteBuffer readInto(String path, long offset, ByteBuffer into) throws IOException {
        return into.put(read(path, offset, into.remaining())).flip();
    }

    /** Reads enough of a file's first bytes to recognise its format. */
    default ByteBuffer start(String path) throws IOException {
        return read(path, 0, (int) Math.min(lengthOf(path).orElseThrow(), 64));
    }

    /** Fills a buffer from a position in a channel, and flips it. */
    static ByteBuffer readFully(FileChannel channel, long position, ByteBuffer into) throws IOException {
        // The JDK fills a heap buffer through a direct buffer of the same size, which the thread then keeps. Small
        // reads keep that buffer small.
        int maxBytesPerRead = into.isDirect() ? Integer.MAX_VALUE : 256 << 10;
        while (into.hasRemaining()) {
            int start = into.position();
            int count = channel.read(into.slice(start, Math.min(into.remaining(), maxBytesPerRead)), position + start);
            if (count < 0) {
                throw new EOFException("a file is shorter than it was a moment ago");
            }
            into.position(start + count);
        }
        return into.flip();
    }
}
