package dev.headwater.swarm.scheduler;

/**
 * Spaces out sending to a rate, for the origin and for agents. Each receiver books a few bytes at a time, so they take
 * turns and share the rate evenly. It is not safe for several threads.
 */
public final class Pacer {
    private static final long NANOS_PER_SECOND = 1_000_000_000;
    /** A timer fires a little late. Booking from slightly in the past keeps that from lowering the rate. */
    private static final long SLACK_NANOS = 20_000_000;

    private final long bytesPerSecond;
    private long freeAtNanos = Long.MIN_VALUE;

    public Pacer(long bytesPerSecond) {
        this.bytesPerSecond = bytesPerSecond;
    }

    public boolean allowsAny() {
        return bytesPerSecond > 0;
    }

    /** How many nanoseconds away the next free time is. */
    public long untilFree(long nowNanos) {
        return freeAtNanos > nowNanos ? freeAtNanos - nowNanos : 0;
    }

    /** Books the next free time for some bytes, and returns how many nanoseconds away it is. */
    public long reserve(int bytes, long nowNanos) {
        long startNanos = Math.max(freeAtNanos, nowNanos - SLACK_NANOS);
        freeAtNanos = startNanos + NANOS_PER_SECOND * bytes / bytesPerSecond;
        return Math.max(0, startNanos - nowNanos);
    }

    /** Cancels the end of the latest booking, since those bytes will not be sent. */
    void refund(int bytes) {
        freeAtNanos -= NANOS_PER_SECOND * bytes / bytesPerSecond;
    }
}
