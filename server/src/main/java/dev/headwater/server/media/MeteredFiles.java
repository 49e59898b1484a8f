package dev.headwater.server.media;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.OptionalLong;

/** A title's files, with a count of the bytes that are read from them. */
final class MeteredFiles implements MediaFiles {
    /** A read of a few bytes still costs a system call. */
    private static final int LEAST_READ = 64;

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
        bytesRead += Math.max(LEAST_READ, length);
        return files.read(path, offset, length);
    }
}
