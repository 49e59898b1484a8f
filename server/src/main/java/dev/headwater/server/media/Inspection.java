package dev.headwater.server.media;

import java.util.List;
import java.util.Set;

/**
 * What a title's files say of themselves.
 *
 * @param referenced the entry, and every file that it leads to
 * @param keys the files that hold decryption keys
 * @param warnings what the publisher should know, though the title will play
 */
public record Inspection(
        String entry,
        int durationMillis,
        List<Track> tracks,
        Set<String> referenced,
        Set<String> keys,
        List<String> warnings) {
    /** Something that a player fetches from start to end. */
    public record Track(String name, List<Span> spans) {}

    /** Bytes of a file, and the moment from which they are needed. */
    public record Span(String path, long offset, long length, int startMillis) {
        /** In place of a time, for bytes that are needed before any part can play. */
        public static final int SETUP = -1;
    }
}
