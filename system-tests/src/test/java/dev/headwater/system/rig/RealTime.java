package dev.headwater.system.rig;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/**
 * The only place where a test may sleep; Checkstyle forbids it elsewhere. Use it where the passing of time is itself
 * the subject, as with the pace of a slow reader. To wait for something to happen, use Awaitility.
 */
public final class RealTime {
    private RealTime() {}

    /** Returns when at least this much time has passed. */
    public static void letPass(Duration time) {
        long end = System.nanoTime() + time.toNanos();
        for (long left = time.toNanos(); left > 0; left = end - System.nanoTime()) {
            LockSupport.parkNanos(left);
        }
    }
}
