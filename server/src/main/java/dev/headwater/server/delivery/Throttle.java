package dev.headwater.server.delivery;

import dev.headwater.swarm.scheduler.Turns;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;
import reactor.core.scheduler.Schedulers;

/** The {@link Turns} at the egress limit, on the server's clock and threads. */
final class Throttle {
    /** Responses take turns in slices that last about this long. */
    private static final long SLICES_PER_SECOND = 50;

    private static final long MAX_SLICE_BYTES = 256 << 10;

    private final long sliceBytes;
    private final Turns<MonoSink<Void>> turns;
    private final IntSupplier servers;
    private boolean timerIsSet;

    /** Each of the servers takes an equal part of the limit, so a byte costs as many as there are servers. */
    Throttle(long bytesPerSecond, IntSupplier servers) {
        this.turns = new Turns<>(bytesPerSecond);
        this.servers = servers;
        this.sliceBytes = Math.min(MAX_SLICE_BYTES, Math.max(1, bytesPerSecond / SLICES_PER_SECOND));
    }

    /** The most that one turn should be for. */
    long sliceBytes() {
        return sliceBytes;
    }

    /** Completes when the bytes may be sent. A turn that is cancelled before then is not charged. */
    Mono<Void> turn(int bytes, long bufferMillis) {
        return Mono.create(sink -> {
            synchronized (this) {
                turns.join(System.nanoTime(), sink, bytes * servers.getAsInt(), bufferMillis);
                sink.onCancel(() -> leave(sink));
                if (timerIsSet) {
                    return;
                }
            }
            release();
        });
    }

    /** For bytes of a turn that has just come, and that will not be sent. */
    synchronized void refund(int bytes) {
        turns.refund(bytes * servers.getAsInt());
    }

    private synchronized void leave(MonoSink<Void> slice) {
        turns.leave(slice);
    }

    /** Outside the lock, since a slice that is released is sent from here. */
    private void release() {
        for (MonoSink<Void> next = next(); next != null; next = next()) {
            next.success();
        }
    }

    private synchronized @Nullable MonoSink<Void> next() {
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
        release();
    }
}
