package dev.headwater.swarm.engine.internal.playback;

import dev.headwater.swarm.engine.Read;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** The open reads of this peer's players, and the pieces that they wait for. */
final class OpenReads {
    private final BitSet held;
    private final Map<Integer, Read> reads = new HashMap<>();
    private final Map<Integer, PlayerCursor> cursors = new HashMap<>();
    private final BitSet awaited = new BitSet();
    private boolean blocked;
    private boolean moved;
    private long changes;

    OpenReads(BitSet held) {
        this.held = held;
    }

    void move(int reader, Read read, PlayerCursor cursor) {
        cursors.put(reader, cursor);
        reads.put(reader, read);
        moved = true;
    }

    /** Returns whether the reader gave up on pieces that it was waiting for. */
    boolean close(int reader) {
        Read last = reads.remove(reader);
        cursors.remove(reader);
        moved |= last != null;
        return last != null && held.nextClearBit(last.firstPiece()) <= last.lastPiece();
    }

    /** Those of the awaited pieces that one player waits for. */
    IntStream awaitedBy(PlayerCursor cursor) {
        return reads.entrySet().stream()
                .filter(read -> cursor.equals(cursors.get(read.getKey())))
                .flatMapToInt(read -> IntStream.rangeClosed(
                        read.getValue().firstPiece(), read.getValue().lastPiece()))
                .filter(awaited::get);
    }

    /** Of the players that wait for a piece, the one that is furthest on. */
    Optional<PlayerCursor> seatAwaiting(int piece) {
        return reads.entrySet().stream()
                .filter(read -> read.getValue().firstPiece() <= piece
                        && piece <= read.getValue().lastPiece())
                .flatMap(read -> Optional.ofNullable(cursors.get(read.getKey())).stream())
                .max(Comparator.comparingLong(cursor -> cursor.playhead().positionMillis()));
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
