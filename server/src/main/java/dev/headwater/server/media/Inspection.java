package dev.headwater.server.media;

import dev.headwater.swarm.title.Ladders;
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
    static Inspection ofOneFile(String path, int durationMillis, List<Span> spans, List<String> warnings) {
        return new Inspection(path, durationMillis, List.of(new Track(path, spans)), Set.of(path), Set.of(), warnings);
    }

    /**
     * Something that a player fetches from start to end.
     *
     * @param ladder as in {@link dev.headwater.swarm.title.Timeline.Rung}
     */
    public record Track(String name, String ladder, List<Span> spans) {
        /** A track that has no alternative. */
        public Track(String name, List<Span> spans) {
            this(name, Ladders.NONE, spans);
        }
    }

    /** Bytes of a file, and the moment from which they are needed. */
    public record Span(String path, long offset, long length, int startMillis) {
        /** In place of a time, for bytes that are needed before any part can play. */
        public static final int SETUP = -1;
    }
}
