package dev.headwater.tracker.internal.core;

import dev.headwater.netty.internal.CriticalTasks;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.springframework.stereotype.Component;

/** Once a second, drops the peers that have timed out and updates the gauges of swarm sizes. */
@Component
final class ExpirySweeper implements AutoCloseable {
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "tracker-expiry"));

    ExpirySweeper(List<Expirable> expirables, Tracker tracker, TrackerMetrics metrics) {
        Runnable sweep = () -> {
            expirables.forEach(Expirable::expire);
            metrics.updateSwarmSizes(tracker.peersByTitle());
        };
        timer.scheduleWithFixedDelay(CriticalTasks.repeated(sweep), 1, 1, TimeUnit.SECONDS);
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }
}
