package dev.headwater.server.media.internal.format;

import dev.headwater.server.media.Limits;

/**
 * Limits the total work of reading a title's playlists and manifests. Each file may be within its own limits while
 * thousands of them, or one template that repeats, would take all of the heap or hours to read.
 */
public final class ParseBudget {
    private long segments;
    private long tracks;
    private long representations;
    private long lines;
    private long playlistCharacters;
    private long urlCharacters;
    private long rereadBytes;
    private boolean isExceeded;

    /** Returns whether a limit has been exceeded. A caller that skips unreadable files must still stop for that. */
    public boolean isExceeded() {
        return isExceeded;
    }

    /** Restarts the counts of segments and tracks from those that are still in memory. */
    public void resetTo(long keptSegments, long keptTracks) {
        segments = keptSegments;
        tracks = keptTracks;
        isExceeded = false;
    }

    public void countSegments(SourceLine place, long more) {
        segments = sum(place, segments, more, Limits.MAX_SEGMENTS, "a title may have %s segments at most");
    }

    public void countTrack(SourceLine place) {
        tracks = sum(place, tracks, 1, ParseLimits.MAX_TRACKS, "a title may have %s tracks at most");
    }

    public void countRepresentation(SourceLine place) {
        representations = sum(
                place,
                representations,
                1,
                ParseLimits.MAX_REPRESENTATIONS,
                "a title's periods may have %s representations in all");
    }

    public void countPlaylistLine(SourceLine place) {
        lines = sum(place, lines, 1, ParseLimits.MAX_TITLE_LINES, "a title's playlists may have %s lines in all");
    }

    public void countPlaylistText(SourceLine place, long characters) {
        playlistCharacters = sum(
                place,
                playlistCharacters,
                characters,
                ParseLimits.MAX_TITLE_TEXT,
                "a title's playlists may have %s characters in all");
    }

    public void countUrl(SourceLine place, long characters) {
        urlCharacters = sum(
                place,
                urlCharacters,
                characters,
                ParseLimits.MAX_TITLE_TEXT,
                "a title's URLs may have %s characters in all");
    }

    /** Counts bytes of a file's index that are read again, because another representation names the same file. */
    public void countReread(SourceLine place, long bytes) {
        rereadBytes = sum(
                place,
                rereadBytes,
                bytes,
                ParseLimits.MAX_REREAD_BYTES,
                "representations that share a file may repeat %s bytes of its index in all");
    }

    private long sum(SourceLine place, long used, long more, long limit, String message) {
        if (more > limit - used) {
            isExceeded = true;
            throw place.error(message.replace("%s", Long.toString(limit)));
        }
        return used + more;
    }
}
