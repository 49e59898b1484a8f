package dev.headwater.swarm.engine;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/** The open reads of this peer's players, and the pieces that they wait for. */
final class Readers {
    private final BitSet held;
    private final Map<Integer, Read> reads = new HashMap<>();
    private final BitSet awaited = new BitSet();
    private boolean blocked;
    private boolean moved;
    private long changes;

    Readers(BitSet held) {
        this.held = held;
    }

    void move(int reader, Read read) {
        reads.put(reader, read);
        moved = true;
    }

    void close(int reader) {
        moved |= reads.remove(reader) != null;
    }

    /** Takes in what has changed, in the reads or in the pieces held. */
    void refresh() {
        if (reads.isEmpty() && !moved) {
            return;
        }
        BitSet before = (BitSet) awaited.clone();
        moved = false;
        awaited.clear();
        blocked = false;
        for (Read read : reads.values()) {
            awaited.set(read.firstPiece(), read.lastPiece() + 1);
            blocked |= !held.get(read.firstPiece());
        }
        awaited.andNot(held);
        changes += awaited.equals(before) ? 0 : 1;
    }

    BitSet awaited() {
        return awaited;
    }

    /** Whether some reader cannot go on until a piece comes. */
    boolean areBlocked() {
        return blocked;
    }

    /** Goes up whenever the awaited pieces change. */
    long changes() {
        return changes;
    }
}
