package dev.headwater.swarm.engine.internal.playback;

import dev.headwater.swarm.engine.Read;
import dev.headwater.swarm.title.PieceTimes;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/** The reads that players have open, and the pieces that those reads are waiting for. */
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

    /** The earliest position for which one player's reads are waiting, if there is one. */
    OptionalLong blockedAtMillis(PlayerCursor cursor, PieceTimes times) {
        long earliest = Long.MAX_VALUE;
        for (Map.Entry<Integer, Read> read : reads.entrySet()) {
            int last =
                    cursor.equals(cursors.get(read.getKey())) ? read.getValue().lastPiece() : -1;
            for (int piece = read.getValue().firstPiece(); piece <= last; piece++) {
                if (awaited.get(piece) && times.isTimed(piece)) {
                    earliest = Math.min(earliest, times.startMillis(piece));
                }
            }
        }
        return earliest == Long.MAX_VALUE ? OptionalLong.empty() : OptionalLong.of(earliest);
    }

    /** Among the players that wait for a piece, the one whose playhead is furthest into the title. */
    Optional<PlayerCursor> cursorAwaiting(int piece) {
        return reads.entrySet().stream()
                .filter(read -> read.getValue().firstPiece() <= piece
                        && piece <= read.getValue().lastPiece())
                .flatMap(read -> Optional.ofNullable(cursors.get(read.getKey())).stream())
                .max(Comparator.comparingLong(cursor -> cursor.playhead().positionMillis()));
    }

    /** Works out the awaited pieces again, after a change in the reads or in the pieces held. */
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

    /** The pieces of all open reads that are not held yet. */
    BitSet awaited() {
        return awaited;
    }

    /** Whether some reader cannot continue until a piece arrives. */
    boolean areBlocked() {
        return blocked;
    }

    /** A counter that goes up whenever the awaited pieces change. */
    long changes() {
        return changes;
    }

    boolean isEmpty() {
        return reads.isEmpty();
    }
}
