package dev.headwater.server.delivery;

import dev.headwater.swarm.scheduler.Turns;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;
import reactor.core.scheduler.Schedulers;

/** The {@link Turns} at the egress limit, on the server's clock and threads. */
final class Throttle {
    private final Turns<MonoSink<Void>> turns;
    private boolean timerIsSet;

    Throttle(long bytesPerSecond) {
        this.turns = new Turns<>(bytesPerSecond);
    }

    /** Completes when the bytes may be sent. */
    Mono<Void> turn(int bytes, long bufferMillis) {
        return Mono.create(sink -> {
            synchronized (this) {
                turns.join(System.nanoTime(), sink, bytes, bufferMillis);
                if (timerIsSet) {
                    return;
                }
            }
            release();
        });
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
