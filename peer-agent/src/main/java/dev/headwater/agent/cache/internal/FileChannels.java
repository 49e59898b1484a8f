package dev.headwater.agent.cache.internal;

import dev.headwater.swarm.format.Bytes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.Optional;

/** Reads and writes whole ranges of a file. A single call to {@link FileChannel} may transfer only part of one. */
public final class FileChannels {
    private FileChannels() {}

    /** Reads a range. The result is empty if the file ends before the range does. */
    public static Optional<Bytes> readFully(FileChannel file, long position, int length) throws IOException {
        ByteBuffer content = ByteBuffer.allocate(length);
        while (content.hasRemaining()) {
            if (file.read(content, position + content.position()) < 0) {
                return Optional.empty();
            }
        }
        return Optional.of(Bytes.adopt(content.array()));
    }

    /** Writes what remains in the buffer. {@code position} is where the buffer's index 0 belongs in the file. */
    public static void writeFully(FileChannel file, long position, ByteBuffer content) throws IOException {
        while (content.hasRemaining()) {
            file.write(content, position + content.position());
        }
    }
}
