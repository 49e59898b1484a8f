package dev.headwater.server.internal.scheduling;

import dev.headwater.backplane.cluster.Journal;
import dev.headwater.backplane.replication.internal.Backplane;
import dev.headwater.backplane.replication.internal.ReplicatedLog;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import reactor.core.scheduler.Scheduler;

/**
 * Orders the scheduler's events through a log that all replicas read. An event is appended to the log, and is applied
 * when it comes back. Every replica thus runs the same scheduler on the same events, and has the whole ledger and the
 * whole wait queue. If two peers ask two replicas for the same piece at the same moment, only the first gets it.
 *
 * <pre>
 * submitted  to applied  at once, if it needs no order or the log is not working
 * submitted  to pending  otherwise
 * pending    to applied  when its record comes back, or after 250 ms, whichever is first
 * </pre>
 *
 * <p>So no request waits long for Redis, but while Redis is down or slow the replicas' schedulers can differ. That
 * costs a few duplicate pieces, and it heals, because everything that the scheduler remembers expires.
 */
final class ReplicatedSequencer implements Sequencer {
    /** How long a pending event waits for its record. */
    private static final long TIMEOUT_MILLIS = 250;

    /** How much history a new replica reads. It may send one extra copy of a piece that was sent before that. */
    private static final Duration RETENTION = Duration.ofSeconds(60);

    private final Map<Long, Runnable> pendingById = new ConcurrentHashMap<>();
    private final RemoteEvents remoteEvents;
    private final Scheduler timer;
    private final ReplicatedLog log;

    /** Receives the other replicas' events, in the log's order and on the log's thread. */
    @FunctionalInterface
    interface RemoteEvents {
        void apply(SchedulerEvent event, long ageMillis);
    }

    ReplicatedSequencer(Function<Journal.Reader, ReplicatedLog> openLog, RemoteEvents remoteEvents, Scheduler timer) {
        this.remoteEvents = remoteEvents;
        this.timer = timer;
        // This comes last, because the log's history is passed to onRecord before the call returns.
        this.log = openLog.apply(this::onRecord);
    }

    static ReplicatedSequencer over(Backplane backplane, RemoteEvents remoteEvents, Scheduler timer) {
        return new ReplicatedSequencer(
                reader -> backplane.openLog("scheduler", RETENTION, reader), remoteEvents, timer);
    }

    @Override
    public void submit(SchedulerEvent event, boolean needsOrder, Runnable apply) {
        if (needsOrder && log.isWorking()) {
            long id = event.id();
            pendingById.put(id, apply);
            timer.schedule(() -> applyIfPending(id), TIMEOUT_MILLIS, TimeUnit.MILLISECONDS);
            log.append(event::encode);
        } else {
            log.append(event::encode);
            apply.run();
        }
    }

    private void onRecord(Bytes record, boolean isOwn, long ageMillis) {
        Dictionary fields = Dictionary.decode(record);
        if (isOwn) {
            applyIfPending(SchedulerEvent.idIn(fields));
        } else {
            remoteEvents.apply(SchedulerEvent.decode(fields), ageMillis);
        }
    }

    private void applyIfPending(long id) {
        Runnable apply = pendingById.remove(id);
        if (apply != null) {
            apply.run();
        }
    }
}
