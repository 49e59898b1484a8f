package dev.headwater.swarm.engine;

import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** The open reads of this peer's players, and the pieces that they wait for. */
final class Readers {
    private final BitSet held;
    private final Map<Integer, Read> reads = new HashMap<>();
    private final Map<Integer, Seat> seats = new HashMap<>();
    private final BitSet awaited = new BitSet();
    private boolean blocked;
    private boolean moved;
    private long changes;

    Readers(BitSet held) {
        this.held = held;
    }

    void move(int reader, Read read, Seat seat) {
        seats.put(reader, seat);
        reads.put(reader, read);
        moved = true;
    }

    /** Returns whether the reader gave up on pieces that it was waiting for. */
    boolean close(int reader) {
        Read last = reads.remove(reader);
        seats.remove(reader);
        moved |= last != null;
        return last != null && held.nextClearBit(last.firstPiece()) <= last.lastPiece();
    }

    /** Those of the awaited pieces that one player waits for. */
    IntStream awaitedBy(Seat seat) {
        return reads.entrySet().stream()
                .filter(read -> seat.equals(seats.get(read.getKey())))
                .flatMapToInt(read -> IntStream.rangeClosed(
                        read.getValue().firstPiece(), read.getValue().lastPiece()))
                .filter(awaited::get);
    }

    /** Of the players that wait for a piece, the one that is furthest on. */
    Optional<Seat> seatAwaiting(int piece) {
        return reads.entrySet().stream()
                .filter(read -> read.getValue().firstPiece() <= piece
                        && piece <= read.getValue().lastPiece())
                .flatMap(read -> Optional.ofNullable(seats.get(read.getKey())).stream())
                .max(Comparator.comparingLong(seat -> seat.playhead.positionMillis()));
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
