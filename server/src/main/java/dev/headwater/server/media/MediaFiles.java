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

    /** Reads a span of a channel in full. */
    static ByteBuffer readFully(FileChannel channel, long position, ByteBuffer into) throws IOException {
        while (into.hasRemaining()) {
            if (channel.read(into, position + into.position()) < 0) {
                throw new EOFException("a file is shorter than it was a moment ago");
            }
        }
        return into.flip();
    }
}
