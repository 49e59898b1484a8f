package dev.headwater.server.media.internal.webm;

import dev.headwater.server.media.MediaFiles;
import dev.headwater.server.media.internal.format.ContainerFormat;
import dev.headwater.server.media.internal.format.FileIndex;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * WebM and Matroska files. Only their index is read, for DASH. A WebM file that is published by itself gets a constant
 * rate timeline.
 */
public final class WebmFormat implements ContainerFormat {
    @Override
    public boolean recognises(ByteBuffer start) {
        return WebmCues.recognises(start);
    }

    @Override
    public FileIndex readIndex(MediaFiles files, String path) throws IOException {
        return WebmCues.read(files, path);
    }
}
