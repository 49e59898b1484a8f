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
