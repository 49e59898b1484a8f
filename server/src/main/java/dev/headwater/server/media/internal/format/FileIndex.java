package dev.headwater.server.media.internal.format;

import java.util.List;

/**
 * A file's seek index: its subsegments in playback order, and the time at which the last one ends. Times are on the
 * media's own clock, which need not start at 0.
 */
public record FileIndex(List<Subsegment> subsegments, double endSeconds) {
    public static final FileIndex NONE = new FileIndex(List.of(), 0);

    /** A byte range at which playback can start. */
    public record Subsegment(long offset, long length, double startSeconds) {}
}
