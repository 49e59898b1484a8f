package dev.headwater.server.media;

/**
 * Counts what a title's playlists and manifests add up to. Each file may be within its own limits while thousands of
 * them, or one template that repeats, would take all of the heap or hours to read.
 */
final class Budget {
    private long segments;
    private long tracks;
    private long representations;
    private long lines;
    private long playlistCharacters;
    private long urlCharacters;
    private long rereadBytes;
    private boolean isExceeded;

    /** Whether a limit has been passed. A caller that tolerates unreadable files must not tolerate that. */
    boolean isExceeded() {
        return isExceeded;
    }

    /** Starts the count of segments and tracks again from those that are still in memory. */
    void keepOnly(long keptSegments, long keptTracks) {
        segments = keptSegments;
        tracks = keptTracks;
        isExceeded = false;
    }

    void countSegments(Place place, long more) {
        segments = sum(place, segments, more, Limits.MAX_SEGMENTS, "a title may have %s segments at most");
    }

    void countTrack(Place place) {
        tracks = sum(place, tracks, 1, Limits.MAX_TRACKS, "a title may have %s tracks at most");
    }

    void countRepresentation(Place place) {
        representations = sum(
                place,
                representations,
                1,
                Limits.MAX_REPRESENTATIONS,
                "a title's periods may have %s representations in all");
    }

    void countPlaylistLine(Place place) {
        lines = sum(place, lines, 1, Limits.MAX_TITLE_LINES, "a title's playlists may have %s lines in all");
    }

    void countPlaylistText(Place place, long characters) {
        playlistCharacters = sum(
                place,
                playlistCharacters,
                characters,
                Limits.MAX_TITLE_TEXT,
                "a title's playlists may have %s characters in all");
    }

    void countUrl(Place place, long characters) {
        urlCharacters = sum(
                place,
                urlCharacters,
                characters,
                Limits.MAX_TITLE_TEXT,
                "a title's URLs may have %s characters in all");
    }

    /** Counts bytes of a file's index that are read again, because another representation names the same file. */
    void countReread(Place place, long bytes) {
        rereadBytes = sum(
                place,
                rereadBytes,
                bytes,
                Limits.MAX_REREAD_BYTES,
                "representations that share a file may repeat %s bytes of its index in all");
    }

    private long sum(Place place, long used, long more, long limit, String refusal) {
        if (more > limit - used) {
            isExceeded = true;
            throw place.fault(refusal.replace("%s", Long.toString(limit)));
        }
        return used + more;
    }
}
