package dev.headwater.agent.internal;

import io.netty.channel.EventLoop;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/** The agent's time and timers. Tests replace it with a clock that they advance by hand. */
public interface Clock {
    long nowMillis();

    /** Runs the task on the event loop after the delay, and returns an action that cancels it. */
    Runnable schedule(long delayMillis, Runnable task);

    static Clock of(EventLoop loop) {
        return new Clock() {
            @Override
            public long nowMillis() {
                return monotonicMillis();
            }

            @Override
            public Runnable schedule(long delayMillis, Runnable task) {
                Future<?> scheduled = loop.schedule(task, delayMillis, TimeUnit.MILLISECONDS);
                return () -> scheduled.cancel(false);
            }
        };
    }

    /** The real time, on a clock that never goes back. */
    static long monotonicMillis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }
}
