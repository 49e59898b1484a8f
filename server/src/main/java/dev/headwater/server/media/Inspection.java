package dev.headwater.server.media;

import dev.headwater.swarm.title.Ladders;
import java.util.List;
import java.util.Set;

/**
 * The result of inspecting a title: its duration, its tracks, and the files that it consists of.
 *
 * @param entry the file that a player opens
 * @param referenced the entry, and every file that it leads to
 * @param keys the files that hold decryption keys
 * @param warnings problems that the publisher should know of, although the title will play
 */
public record Inspection(
        String entry,
        int durationMillis,
        List<Track> tracks,
        Set<String> referenced,
        Set<String> keys,
        List<String> warnings) {

    /**
     * The bytes that a player fetches in order, such as one rendition or a whole MP4 file.
     *
     * @param ladder the group of renditions that a player switches between, as named in {@link Ladders}
     */
    public record Track(String name, String ladder, List<Span> spans) {
        /** Creates a track that has no other rendition to switch to. */
        public Track(String name, List<Span> spans) {
            this(name, Ladders.NONE, spans);
        }
    }

    /** A byte range of a file, and the playback time at which it is first needed. */
    public record Span(String path, long offset, long length, int startMillis) {
        /** The start time of initialization data, which a player needs before it can play anything. */
        public static final int SETUP = -1;
    }
}
