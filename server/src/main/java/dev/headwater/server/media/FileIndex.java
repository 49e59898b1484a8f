package dev.headwater.server.media;

import java.util.List;

/** What a file's own index says: its parts in playing order, and when the last ends. Times are on the media's clock. */
record FileIndex(List<Subsegment> subsegments, double endSeconds) {
    static final FileIndex NONE = new FileIndex(List.of(), 0);

    record Subsegment(long offset, long length, double startSeconds) {}
}
