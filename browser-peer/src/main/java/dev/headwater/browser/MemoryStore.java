package dev.headwater.browser;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.session.internal.port.PieceStore;
import dev.headwater.swarm.title.PieceLayout;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntConsumer;

/** A tab's pieces, in memory. When they pass the limit, those that came first are evicted. */
final class MemoryStore implements PieceStore {
    private static final int MIN_PIECES = 4;

    private final PieceLayout layout;
    private final long limitBytes;
    private final IntConsumer onEvicted;
    private final Map<Integer, Bytes> pieces = new LinkedHashMap<>();
    private long heldBytes;

    MemoryStore(PieceLayout layout, int limitBytes, IntConsumer onEvicted) {
        this.layout = layout;
        this.limitBytes = Math.max(limitBytes, MIN_PIECES * layout.pieceLength());
        this.onEvicted = onEvicted;
    }

    @Override
    public BitSet held() {
        BitSet held = new BitSet();
        pieces.keySet().forEach(held::set);
        return held;
    }

    @Override
    public boolean holds(int piece) {
        return pieces.containsKey(piece);
    }

    @Override
    public void put(int piece, Bytes content, Runnable onWritten) {
        if (pieces.putIfAbsent(piece, content) == null) {
            heldBytes += content.length();
        }
        onWritten.run();
        while (heldBytes > limitBytes) {
            int oldest = pieces.keySet().iterator().next();
            pieces.remove(oldest);
            heldBytes -= layout.lengthOf(oldest);
            onEvicted.accept(oldest);
        }
    }

    /** Half of the memory is for what is fetched ahead. The other half keeps what has played, for viewers behind. */
    @Override
    public int roomAhead() {
        return (int) (limitBytes / 2 / layout.pieceLength());
    }

    Optional<Bytes> get(int piece) {
        return Optional.ofNullable(pieces.get(piece));
    }

    long heldBytes() {
        return heldBytes;
    }
}
