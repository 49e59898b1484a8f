package dev.headwater.server.media.internal.mp4;

import dev.headwater.server.media.Inspection;
import dev.headwater.server.media.MediaFiles;
import dev.headwater.server.media.internal.format.ContainerFormat;
import dev.headwater.server.media.internal.format.FileIndex;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.Set;

/** MP4 and QuickTime files, and the fragmented MP4 (CMAF) segments of HLS and DASH. */
public final class Mp4Format implements ContainerFormat {
    private static final Set<String> SEGMENT_EXTENSIONS = Set.of("mp4", "m4s", "m4v", "m4a", "cmfv", "cmfa", "cmft");

    @Override
    public boolean recognises(ByteBuffer start) {
        return Mp4File.recognises(start);
    }

    @Override
    public Optional<Inspection> inspect(MediaFiles files, String path) throws IOException {
        return Optional.of(new Mp4Inspector(files, path).inspect());
    }

    @Override
    public FileIndex readIndex(MediaFiles files, String path) throws IOException {
        return SegmentIndex.read(files, path);
    }

    @Override
    public void checkNotTruncated(MediaFiles files, String path) throws IOException {
        new Mp4File(files, path).walk((header, offset) -> {});
    }

    @Override
    public Set<String> checkedSegmentExtensions() {
        return SEGMENT_EXTENSIONS;
    }
}
