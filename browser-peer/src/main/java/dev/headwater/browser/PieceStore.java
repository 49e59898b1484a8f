package dev.headwater.browser;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.TitleFile;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The checked pieces, in memory and within a limit, and where each came from. The oldest make way. */
final class PieceStore {
    /** In the piece map, where 0 is a piece that has never been held. */
    static final byte FROM_ORIGIN = 1;

    static final byte FROM_PEER = 2;

    private static final int LEAST_PIECES = 4;

    private final PieceLayout layout;
    private final long limitBytes;
    private final Map<Integer, Bytes> pieces = new LinkedHashMap<>();
    private final byte[] sources;
    private final long titleBytes;
    private long heldBytes;

    PieceStore(PieceLayout layout, int limitBytes) {
        this.layout = layout;
        this.limitBytes = Math.max(limitBytes, LEAST_PIECES * layout.pieceLength());
        this.sources = new byte[layout.pieceCount()];
        this.titleBytes = layout.files().stream().mapToLong(TitleFile::length).sum();
    }

    /** Returns the pieces that had to go. */
    List<Integer> put(int piece, Bytes content, byte source) {
        List<Integer> lost = new ArrayList<>();
        if (pieces.putIfAbsent(piece, content) == null) {
            sources[piece] = source;
            heldBytes += content.length();
        }
        while (heldBytes > limitBytes) {
            int oldest = pieces.keySet().iterator().next();
            pieces.remove(oldest);
            heldBytes -= layout.lengthOf(oldest);
            lost.add(oldest);
        }
        return lost;
    }

    @Nullable
    Bytes get(int piece) {
        return pieces.get(piece);
    }

    /** Half is for what is fetched ahead. The rest keeps what has played, for the viewers behind. */
    int roomAhead() {
        return (int) (limitBytes / 2 / layout.pieceLength());
    }

    byte sourceOf(int piece) {
        return sources[piece];
    }

    long heldBytes() {
        return heldBytes;
    }

    long bytesLeft() {
        return titleBytes - heldBytes;
    }
}
