package dev.headwater.server.media;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.PieceLayout;

/** The most that one title may be. */
public final class Limits {
    public static final long MAX_BYTES = 1L << 40;
    public static final int MAX_FILES = 100_000;
    public static final int MAX_DURATION_MILLIS = 7 * 24 * 3600 * 1000;
    /** Of an HLS playlist or a DASH manifest. */
    public static final int MAX_PLAYLIST_BYTES = 16 << 20;
    /** Of a playlist's tags and URIs, or of a manifest's elements. */
    public static final int MAX_PLAYLIST_ITEMS = 1_000_000;

    public static final int MAX_XML_DEPTH = 32;
    public static final int MAX_SEGMENTS = 1_000_000;
    public static final int MAX_MP4_INDEX_BYTES = 64 << 20;

    /** Of a title's tracks, of the representations in one DASH period, and of the tracks in an MP4 file. */
    static final int MAX_TRACKS = 5_000;
    /** Of the representations in all of a manifest's periods. */
    static final int MAX_REPRESENTATIONS = 100_000;
    /** Of the tags and URIs in all of a title's playlists. */
    static final int MAX_TITLE_LINES = 5_000_000;
    /** Of the characters in all of a title's playlists, and of those in all of its URLs. */
    static final int MAX_TITLE_TEXT = 250_000_000;

    static final int MAX_REREAD_BYTES = 250_000_000;
    /** Of a playlist's line, and of a manifest's tag or comment. */
    static final int MAX_LINE_BYTES = 1 << 20;

    static final int MAX_VARIABLES = 10_000;
    /** Of the different names of elements and attributes, all of which the XML parser remembers. */
    static final int MAX_XML_NAMES = 10_000;
    /** Room for the longest path with every character escaped, and for a signed query. */
    static final int MAX_URL_LENGTH = 16 << 10;
    /** Of a number, time or name that is read from a manifest. */
    static final int MAX_ATTRIBUTE_LENGTH = 256;
    /** Of the subsegments in one file's 'sidx' boxes or cues. */
    static final int MAX_SUBSEGMENTS = 250_000;
    /** Of the entries in all of an MP4 file's edit lists. */
    static final int MAX_EDITS = 100_000;
    /** Of a compressed 'moov' box, once it is inflated. */
    static final int MAX_INFLATED_BYTES = 32 << 20;

    private static final long MAX_PATH_CHARACTERS = 16_000_000;
    private static final int LEAST_PIECE_LENGTH = 64 << 10;
    private static final int PIECES_AIMED_AT = 16_384;

    private Limits() {}

    /** Refuses a title of this many files and bytes if it is too large. */
    public static void checkSize(long files, long bytes) {
        if (files > MAX_FILES) {
            throw new FormatException("a title may have " + MAX_FILES + " files at most");
        }
        if (bytes > MAX_BYTES) {
            throw new FormatException("a title may have 1 TiB at most");
        }
    }

    /** Refuses a title whose paths have too many characters together. */
    public static void checkPaths(long characters) {
        if (characters > MAX_PATH_CHARACTERS) {
            throw new FormatException("a title's paths may have " + MAX_PATH_CHARACTERS + " characters in all");
        }
    }

    /** Small pieces arrive and spread sooner; large ones keep the metainfo of a large title short. */
    public static int pieceLengthFor(long bytes) {
        int length = LEAST_PIECE_LENGTH;
        while (length < PieceLayout.MAX_PIECE_LENGTH && bytes / length > PIECES_AIMED_AT) {
            length *= 2;
        }
        return length;
    }

    static int checkedMillis(double seconds, Object where) {
        if (!(seconds * 1000 <= MAX_DURATION_MILLIS)) {
            throw new FormatException(where + ": a title may last 7 days at most");
        }
        return (int) Math.round(seconds * 1000);
    }
}
