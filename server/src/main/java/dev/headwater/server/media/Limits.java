package dev.headwater.server.media;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.PieceLayout;

/** The size limits of a title, and the choice of its piece length. */
public final class Limits {
    public static final long MAX_BYTES = 1L << 40;
    public static final int MAX_FILES = 100_000;
    public static final int MAX_DURATION_MILLIS = 7 * 24 * 3600 * 1000;
    /** The largest HLS playlist or DASH manifest. */
    public static final int MAX_PLAYLIST_BYTES = 16 << 20;
    /** The most tags and URIs in one playlist, or elements in one manifest. */
    public static final int MAX_PLAYLIST_ITEMS = 1_000_000;

    public static final int MAX_XML_DEPTH = 32;
    public static final int MAX_SEGMENTS = 1_000_000;
    public static final int MAX_MP4_INDEX_BYTES = 64 << 20;

    private static final long MAX_PATH_CHARACTERS = 16_000_000;
    private static final int MIN_PIECE_LENGTH = 64 << 10;
    private static final int TARGET_PIECE_COUNT = 16_384;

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

    /**
     * Chooses a title's piece length. Pieces are 64 KiB, because small pieces arrive and spread sooner. The length
     * doubles, up to 4 MiB, while the title would have more than 16,384 pieces, so that a large title still has short
     * metainfo.
     */
    public static int pieceLengthFor(long bytes) {
        int length = MIN_PIECE_LENGTH;
        while (length < PieceLayout.MAX_PIECE_LENGTH && bytes / length > TARGET_PIECE_COUNT) {
            length *= 2;
        }
        return length;
    }
}
