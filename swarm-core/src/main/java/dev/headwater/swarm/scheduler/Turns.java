package dev.headwater.swarm.scheduler;

import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.NavigableSet;
import java.util.OptionalLong;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Who sends the next slice under the egress limit. A response stands in line for each of its slices, set back by an
 * eighth of its viewer's buffer. So the shorter buffer gets nearly all of what it can take, equal buffers share evenly,
 * and nobody goes without a slice for long enough to time out. It is not safe for several threads.
 *
 * @param <T> the shell's handle on a waiting slice
 */
public final class Turns<T> {
    /** What a viewer that does not say is taken to have. */
    public static final long UNTOLD_BUFFER_MILLIS = 10_000;

    private static final long MOST_SETBACK_MILLIS = 4_000;
    private static final long NANOS_PER_MILLI = 1_000_000;

    private final Pacer pacer;
    private final NavigableSet<Turn<T>> line =
            new TreeSet<>(Comparator.<Turn<T>>comparingLong(Turn::place).thenComparingLong(Turn::number));
    private final IdentityHashMap<T, Turn<T>> bySlice = new IdentityHashMap<>();
    private long joined;

    public Turns(long bytesPerSecond) {
        this.pacer = new Pacer(bytesPerSecond);
    }

    public void join(long nowNanos, T slice, int bytes, long bufferMillis) {
        long setbackMillis = Math.max(0, Math.min(MOST_SETBACK_MILLIS, bufferMillis / 8));
        Turn<T> turn = new Turn<>(slice, bytes, nowNanos + setbackMillis * NANOS_PER_MILLI, joined++);
        line.add(turn);
        bySlice.put(slice, turn);
    }

    /** Takes a slice out of the line, so that it costs nothing. It does nothing for a slice that has had its turn. */
    public void leave(T slice) {
        Turn<T> turn = bySlice.remove(slice);
        if (turn != null) {
            line.remove(turn);
        }
    }

    /** Gives back bytes that the latest turn was charged for and did not send. */
    public void refund(int bytes) {
        pacer.refund(bytes);
    }

    /** The slice that may go now, or null. */
    public @Nullable T poll(long nowNanos) {
        Turn<T> turn = pacer.untilFree(nowNanos) == 0 ? line.pollFirst() : null;
        if (turn == null) {
            return null;
        }
        bySlice.remove(turn.slice());
        pacer.reserve(turn.bytes(), nowNanos);
        return turn.slice();
    }

    /** How many nanoseconds until {@link #poll} gives another; empty if none waits. */
    public OptionalLong untilNext(long nowNanos) {
        return line.isEmpty() ? OptionalLong.empty() : OptionalLong.of(pacer.untilFree(nowNanos));
    }

    private record Turn<T>(T slice, int bytes, long place, long number) {}
}
