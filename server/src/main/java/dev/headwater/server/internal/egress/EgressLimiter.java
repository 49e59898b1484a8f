package dev.headwater.server.internal.egress;

import dev.headwater.swarm.scheduler.Turns;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;
import reactor.core.scheduler.Schedulers;

/**
 * The rate limiter for the egress limit. Responses acquire bandwidth one slice at a time, and {@link Turns} decides
 * whose slice goes next. This class adds the clock, the timer and the locking.
 */
final class EgressLimiter {
    /** A slice is sized to take about 20 ms of the limit. */
    private static final long SLICES_PER_SECOND = 50;

    private static final long MAX_SLICE_BYTES = 256 << 10;

    private final long sliceBytes;
    private final Turns<MonoSink<Void>> turns;
    private final IntSupplier serverCount;
    private boolean timerIsSet;

    /** The replicas share the limit equally, which this one achieves by charging each byte once for every replica. */
    EgressLimiter(long bytesPerSecond, IntSupplier serverCount) {
        this.turns = new Turns<>(bytesPerSecond);
        this.serverCount = serverCount;
        this.sliceBytes = Math.min(MAX_SLICE_BYTES, Math.max(1, bytesPerSecond / SLICES_PER_SECOND));
    }

    /** The most bytes that a caller should acquire at once. */
    long sliceBytes() {
        return sliceBytes;
    }

    /** Completes when the bytes may be sent. If it is cancelled before then, nothing is charged. */
    Mono<Void> acquire(int bytes, long bufferMillis) {
        return Mono.create(waiter -> {
            synchronized (this) {
                turns.join(System.nanoTime(), waiter, bytes * serverCount.getAsInt(), bufferMillis);
                waiter.onCancel(() -> cancel(waiter));
                if (timerIsSet) {
                    return;
                }
            }
            releaseDueWaiters();
        });
    }

    /** Gives back bytes that have just been acquired and will not be sent. */
    synchronized void refund(int bytes) {
        turns.refund(bytes * serverCount.getAsInt());
    }

    private synchronized void cancel(MonoSink<Void> waiter) {
        turns.leave(waiter);
    }

    /** Must run outside the lock, because a released waiter writes its slice on this thread. */
    private void releaseDueWaiters() {
        for (MonoSink<Void> waiter = pollOrSetTimer(); waiter != null; waiter = pollOrSetTimer()) {
            waiter.success();
        }
    }

    private synchronized @Nullable MonoSink<Void> pollOrSetTimer() {
        long now = System.nanoTime();
        MonoSink<Void> next = turns.poll(now);
        if (next == null && !timerIsSet) {
            turns.untilNext(now).ifPresent(nanos -> {
                timerIsSet = true;
                Schedulers.parallel().schedule(this::onTimer, nanos, TimeUnit.NANOSECONDS);
            });
        }
        return next;
    }

    private void onTimer() {
        synchronized (this) {
            timerIsSet = false;
        }
        releaseDueWaiters();
    }
}
