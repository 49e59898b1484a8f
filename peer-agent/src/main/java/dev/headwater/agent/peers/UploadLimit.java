package dev.headwater.agent.peers;

import java.util.concurrent.TimeUnit;

/** Spaces out uploads to a rate. Each neighbour books one block at a time, so they take turns and share it evenly. */
final class UploadLimit {
    private final long bytesPerSecond;
    private long freeAtNanos = Long.MIN_VALUE;

    UploadLimit(long bytesPerSecond) {
        this.bytesPerSecond = bytesPerSecond;
    }

    boolean allowsAny() {
        return bytesPerSecond > 0;
    }

    /** Books the next free time for some bytes, and returns how many nanoseconds away it is. */
    long reserve(int bytes, long nowNanos) {
        // A timer fires a little late. Booking from slightly in the past keeps that from lowering the rate.
        long startNanos = Math.max(freeAtNanos, nowNanos - TimeUnit.MILLISECONDS.toNanos(20));
        freeAtNanos = startNanos + TimeUnit.SECONDS.toNanos(bytes) / bytesPerSecond;
        return Math.max(0, startNanos - nowNanos);
    }
}
