package dev.headwater.browser;

import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.PieceLayout;
import org.jspecify.annotations.Nullable;

/** Some bytes of a file that the swarm carries, from {@code start} up to {@code end}, and the pieces that hold them. */
record Extent(String path, long start, long end, int firstPiece, int lastPiece) {
    /** A read is gathered in memory, so a longer one is left to plain HTTP. */
    static final int MAX_BYTES = 64 << 20;

    /** Null unless the swarm carries all of it. An end of 0 is the end of the file. */
    static @Nullable Extent of(Manifest manifest, String path, long start, long end) {
        int file = manifest.indexOf(path);
        if (file < 0 || !manifest.isShared(file)) {
            return null;
        }
        long length = manifest.files().get(file).length();
        long until = end == 0 ? length : end;
        if (start < 0 || start >= until || until > length || until - start > MAX_BYTES) {
            return null;
        }
        PieceLayout layout = manifest.layout();
        return new Extent(path, start, until, layout.pieceAt(file, start), layout.pieceAt(file, until - 1));
    }
}
