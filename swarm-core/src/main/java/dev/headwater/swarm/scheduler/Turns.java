package dev.headwater.swarm.scheduler;

import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.NavigableSet;
import java.util.OptionalLong;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * A priority queue that decides which response sends its next slice of bytes under the egress limit.
 *
 * <p>A response queues once for each slice, as if it had come later by an eighth of its viewer's buffer, and by 4 s at
 * most. So the viewer with the shorter buffer gets nearly all that it can take, equal buffers share evenly, and nobody
 * waits long enough to time out. It is not thread-safe.
 *
 * <p>A piece counts as a buffer of 10 s, or as its time left if that is less.
 *
 * @param <T> the caller's handle on a waiting slice
 */
public final class Turns<T> {
    /** The buffer that is assumed for a viewer that does not report one. */
    public static final long UNTOLD_BUFFER_MILLIS = 10_000;

    private static final long MAX_DELAY_MILLIS = 4_000;
    private static final long NANOS_PER_MILLI = 1_000_000;

    private final Pacer pacer;
    private final NavigableSet<Turn<T>> queue =
            new TreeSet<>(Comparator.<Turn<T>>comparingLong(Turn::sortKeyNanos).thenComparingLong(Turn::sequence));
    private final IdentityHashMap<T, Turn<T>> bySlice = new IdentityHashMap<>();
    private long nextSequence;

    public Turns(long bytesPerSecond) {
        this.pacer = new Pacer(bytesPerSecond);
    }

    public void join(long nowNanos, T slice, int bytes, long bufferMillis) {
        long delayMillis = Math.max(0, Math.min(MAX_DELAY_MILLIS, bufferMillis / 8));
        Turn<T> turn = new Turn<>(slice, bytes, nowNanos + delayMillis * NANOS_PER_MILLI, nextSequence++);
        queue.add(turn);
        bySlice.put(slice, turn);
    }

    /** Takes a slice out of the queue, so that it costs nothing. It does nothing for a slice that has had its turn. */
    public void leave(T slice) {
        Turn<T> turn = bySlice.remove(slice);
        if (turn != null) {
            queue.remove(turn);
        }
    }

    /** Gives back bytes that the latest turn was charged for and did not send. */
    public void refund(int bytes) {
        pacer.refund(bytes);
    }

    /** Removes and returns the slice that may be sent now, or returns null. */
    public @Nullable T poll(long nowNanos) {
        Turn<T> turn = pacer.untilFree(nowNanos) == 0 ? queue.pollFirst() : null;
        if (turn == null) {
            return null;
        }
        bySlice.remove(turn.slice());
        pacer.reserve(turn.bytes(), nowNanos);
        return turn.slice();
    }

    /** How many nanoseconds until {@link #poll} gives another; empty if none waits. */
    public OptionalLong untilNext(long nowNanos) {
        return queue.isEmpty() ? OptionalLong.empty() : OptionalLong.of(pacer.untilFree(nowNanos));
    }

    private record Turn<T>(T slice, int bytes, long sortKeyNanos, long sequence) {}
}
