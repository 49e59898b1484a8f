package dev.headwater.tracker;

import dev.headwater.netty.internal.CriticalTasks;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Once a second, drops silent peers and brings the gauges up to date. */
final class Housekeeping implements AutoCloseable {
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "tracker-housekeeping"));

    Housekeeping(Tracker tracker, Switchboard switchboard, TrackerMetrics metrics) {
        Runnable round = () -> {
            tracker.expire();
            switchboard.expire();
            metrics.show(tracker.audiences());
        };
        timer.scheduleWithFixedDelay(CriticalTasks.repeated(round), 1, 1, TimeUnit.SECONDS);
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }
}
