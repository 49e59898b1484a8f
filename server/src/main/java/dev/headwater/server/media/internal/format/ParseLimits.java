package dev.headwater.server.media.internal.format;

import dev.headwater.server.media.Limits;
import dev.headwater.swarm.format.FormatException;

/**
 * Limits that keep a malformed or hostile file from using up the server's memory or time. They add to the public ones
 * in {@link Limits}.
 */
public final class ParseLimits {
    /** The most tracks in a title, representations in one DASH period, and tracks in an MP4 file. */
    public static final int MAX_TRACKS = 5_000;

    /** The longest line of a playlist, and the longest tag or comment of a manifest. */
    public static final int MAX_LINE_BYTES = 1 << 20;

    /** The most variables that one HLS playlist may define. */
    public static final int MAX_VARIABLES = 10_000;

    /** The most distinct element and attribute names in a manifest. The XML parser keeps all of them in memory. */
    public static final int MAX_XML_NAMES = 10_000;

    /** This leaves room for the longest path with every character escaped, and for a signed query. */
    public static final int MAX_URL_LENGTH = 16 << 10;

    /** The longest number, time or name that is read from a manifest. */
    public static final int MAX_ATTRIBUTE_LENGTH = 256;

    /** The most subsegments in one file's 'sidx' boxes or WebM cues. */
    public static final int MAX_SUBSEGMENTS = 250_000;

    /** The most entries in all of an MP4 file's edit lists. */
    public static final int MAX_EDITS = 100_000;

    /** The largest size to which a compressed 'moov' box may inflate. */
    public static final int MAX_INFLATED_BYTES = 32 << 20;

    /** The most representations in all of a manifest's periods. */
    static final int MAX_REPRESENTATIONS = 100_000;

    /** The most tags and URIs in all of a title's playlists. */
    static final int MAX_TITLE_LINES = 5_000_000;

    /** The most characters in all of a title's playlists. The same limit holds for all of its URLs. */
    static final int MAX_TITLE_TEXT = 250_000_000;

    /** The most index bytes that may be read again because several representations name the same file. */
    static final int MAX_REREAD_BYTES = 250_000_000;

    private ParseLimits() {}

    /** Converts a time to milliseconds. If no title may last that long, the error starts with {@code where}. */
    public static int checkedMillis(double seconds, Object where) {
        if (!(seconds * 1000 <= Limits.MAX_DURATION_MILLIS)) {
            throw new FormatException(where + ": a title may last 7 days at most");
        }
        return (int) Math.round(seconds * 1000);
    }
}
