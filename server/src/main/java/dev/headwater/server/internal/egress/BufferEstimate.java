package dev.headwater.server.internal.egress;

import dev.headwater.swarm.scheduler.Turns;
import java.util.concurrent.TimeUnit;

/**
 * Estimates how much a viewer has buffered while a response is being sent to it. Under an egress limit, the response
 * whose viewer has the least buffer is served first. Without a limit, the estimate is never asked for.
 */
@FunctionalInterface
public interface BufferEstimate {
    /** For a client that has said nothing about its buffer. */
    BufferEstimate UNKNOWN = constant(Turns.UNTOLD_BUFFER_MILLIS);

    /** Is called before each slice of the response, with the bytes that have been sent so far. */
    long bufferMillis(long sentBytes);

    static BufferEstimate constant(long bufferMillis) {
        return sentBytes -> bufferMillis;
    }

    /** A buffer that drains in real time from now on, and is filled by media that plays at the given rate. */
    static BufferEstimate draining(long bufferMillis, double bytesPerSecond) {
        long startNanos = System.nanoTime();
        return sentBytes -> bufferMillis
                - TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos)
                + (long) (sentBytes * 1000 / Math.max(1, bytesPerSecond));
    }
}
