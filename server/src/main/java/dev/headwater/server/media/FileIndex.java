package dev.headwater.server.media;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;

/** What a file's own index says: its parts in playing order, and when the last ends. Times are on the media's clock. */
record FileIndex(List<Subsegment> subsegments, double endSeconds) {
    static final FileIndex NONE = new FileIndex(List.of(), 0);

    record Subsegment(long offset, long length, double startSeconds) {}

    /** Has no subsegments unless the file is MP4 or WebM with an index. */
    static FileIndex read(MediaFiles files, String path) throws IOException {
        ByteBuffer start = files.start(path);
        if (Mp4File.recognises(start)) {
            return SegmentIndex.read(files, path);
        }
        return WebmCues.recognises(start) ? WebmCues.read(files, path) : NONE;
    }
}
