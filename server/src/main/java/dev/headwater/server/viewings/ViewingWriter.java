package dev.headwater.server.viewings;

import dev.headwater.netty.internal.CriticalTasks;
import dev.headwater.server.ServerSettings;
import dev.headwater.server.qos.Backlog;
import dev.headwater.server.qos.Viewing;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;
import org.springframework.stereotype.Component;

/** Writes the {@link Backlog} to the database and deletes expired viewings, on a thread of its own. */
@Component
final class ViewingWriter implements AutoCloseable {

    private static final Logger LOG = LoggerFactory.getLogger(ViewingWriter.class);
    private static final long FLUSH_INTERVAL_MILLIS = 2_000;
    private static final int BATCH_ROWS = 1_000;
    private static final Duration PURGE_INTERVAL = Duration.ofMinutes(10);
    private static final long SHUTDOWN_TIMEOUT_MILLIS = 2_000;

    private final Backlog backlog;
    private final ViewingTable table;
    private final Duration retention;
    private final Clock clock;
    private final Timer writes;
    private final Counter failures;
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("viewing-writer", true));
    /** The batch that is being written. It is retried unchanged, under the same id, until the database confirms it. */
    private List<Viewing> batch = List.of();

    private UUID batchId = UUID.randomUUID();
    private Instant purgeAt = Instant.MIN;
    private boolean failing;

    ViewingWriter(Backlog backlog, ViewingTable table, ServerSettings settings, Clock clock, MeterRegistry registry) {
        this.backlog = backlog;
        this.table = table;
        this.retention = settings.qos().retention();
        this.clock = clock;
        this.writes = Timer.builder("headwater.viewings.write")
                .description("Writing one batch of viewings")
                .register(registry);
        this.failures = Counter.builder("headwater.viewings.write.failures")
                .description("Tries at the database that failed, and will be repeated")
                .register(registry);
        if (!retention.isZero()) {
            timer.scheduleWithFixedDelay(
                    CriticalTasks.repeated(this::flush), 0, FLUSH_INTERVAL_MILLIS, TimeUnit.MILLISECONDS);
        }
    }

    private void flush() {
        try {
            do {
                writeBatch();
            } while (backlog.size() >= BATCH_ROWS);
            purge();
            failing = false;
        } catch (DataAccessException e) {
            failures.increment();
            if (!failing && !timer.isShutdown()) {
                LOG.warn("Viewings wait in memory, since the database does not take them: {}", e.getMessage());
            }
            failing = true;
        }
    }

    private void writeBatch() {
        if (batch.isEmpty()) {
            batch = backlog.take(BATCH_ROWS);
            batchId = UUID.randomUUID();
        }
        if (!batch.isEmpty()) {
            writes.record(() -> table.add(batchId, batch));
            batch = List.of();
        }
    }

    /** Deletes one chunk of expired viewings. If there are more, the next flush deletes another. */
    private void purge() {
        Instant now = clock.instant();
        if (now.isAfter(purgeAt) && table.deleteEndedBefore(now.minus(retention), 10 * BATCH_ROWS) < 10 * BATCH_ROWS) {
            purgeAt = now.plus(retention.compareTo(PURGE_INTERVAL) < 0 ? retention : PURGE_INTERVAL);
        }
    }

    @Override
    public void close() throws InterruptedException {
        if (!retention.isZero()) {
            timer.execute(this::flush);
        }
        timer.shutdown();
        timer.awaitTermination(SHUTDOWN_TIMEOUT_MILLIS, TimeUnit.MILLISECONDS);
    }
}
