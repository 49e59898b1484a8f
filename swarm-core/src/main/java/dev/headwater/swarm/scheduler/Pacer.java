package dev.headwater.swarm.scheduler;

/**
 * A rate limiter for sending, used by the origin and by agents. Each transfer reserves time for a few bytes at once, so
 * transfers take turns and share the rate evenly. It is not thread-safe.
 */
public final class Pacer {
    private static final long NANOS_PER_SECOND = 1_000_000_000;
    /** Timers fire a little late. A reservation may start this far in the past, so that the rate does not suffer. */
    private static final long SLACK_NANOS = 20_000_000;

    private final long bytesPerSecond;
    private long freeAtNanos = Long.MIN_VALUE;

    public Pacer(long bytesPerSecond) {
        this.bytesPerSecond = bytesPerSecond;
    }

    public boolean allowsAny() {
        return bytesPerSecond > 0;
    }

    /** How many nanoseconds it is until all the time reserved so far has passed. */
    public long untilFree(long nowNanos) {
        return freeAtNanos > nowNanos ? freeAtNanos - nowNanos : 0;
    }

    /** Reserves the time to send some bytes, and returns how many nanoseconds to wait before sending them. */
    public long reserve(int bytes, long nowNanos) {
        long startNanos = Math.max(freeAtNanos, nowNanos - SLACK_NANOS);
        freeAtNanos = startNanos + NANOS_PER_SECOND * bytes / bytesPerSecond;
        return Math.max(0, startNanos - nowNanos);
    }

    /** Gives back the time for bytes of the latest reservation that will not be sent. */
    void refund(int bytes) {
        freeAtNanos -= NANOS_PER_SECOND * bytes / bytesPerSecond;
    }
}
