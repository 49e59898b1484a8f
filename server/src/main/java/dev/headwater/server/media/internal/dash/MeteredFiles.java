package dev.headwater.server.media.internal.dash;

import dev.headwater.server.media.MediaFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.OptionalLong;

/** A title's files, with a count of the bytes that are read from them. */
final class MeteredFiles implements MediaFiles {
    /** A smaller read is counted as this much, because it still costs a system call. */
    private static final int MIN_BYTES_PER_READ = 64;

    private final MediaFiles files;
    private long bytesRead;

    MeteredFiles(MediaFiles files) {
        this.files = files;
    }

    long bytesRead() {
        return bytesRead;
    }

    @Override
    public OptionalLong lengthOf(String path) {
        return files.lengthOf(path);
    }

    @Override
    public ByteBuffer read(String path, long offset, int length) throws IOException {
        bytesRead += Math.max(MIN_BYTES_PER_READ, length);
        return files.read(path, offset, length);
    }
}
