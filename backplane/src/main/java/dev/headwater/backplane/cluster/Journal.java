package dev.headwater.backplane.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.netty.internal.CriticalTasks;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import io.lettuce.core.Limit;
import io.lettuce.core.Range;
import io.lettuce.core.RedisException;
import io.lettuce.core.StreamMessage;
import io.lettuce.core.XAddArgs;
import io.lettuce.core.XReadArgs;
import io.lettuce.core.api.StatefulRedisConnection;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.scheduler.Schedulers;

/**
 * A replicated log on a Redis stream, whose records every replica reads in the same order.
 *
 * <p>Replicas copy their state through it, and do not keep that state in Redis. Each applies the records to the same
 * in-memory classes that a single machine uses, and answers requests from those. So no request waits for a look-up, a
 * new replica catches up by reading the stream from its start, and losing Redis loses nothing that a replica already
 * has. Keeping the state in Redis would need a second copy of the scheduler's ledger and of the choice of peers in Lua,
 * and losing Redis would then lose every swarm. The price is that each replica does a little work for every peer.
 *
 * <p>A record that cannot be written is dropped, so a journal suits only state that its source sends again, as peers do
 * with their announces.
 *
 * <p>A stream entry has one field, named after its writer. Its value is a sequence of records, each prefixed with a
 * 32-bit length. {@code SwarmChange}, {@code SignallingRelay} and {@code SchedulerEvent} each describe the records of
 * their streams.
 */
public final class Journal {
    private static final Logger LOG = LoggerFactory.getLogger(Journal.class);
    private static final int MAX_UNSENT_BYTES = 8 << 20;
    private static final int ENTRIES_PER_READ = 500;
    private static final long BLOCK_MILLIS = 1_000;
    private static final long RETRY_MILLIS = 200;

    /**
     * How long to collect records after a write, so that they share the next stream entry. An entry costs Redis and
     * every reader several times as much as one more record in it.
     */
    private static final long LINGER_MILLIS = 2;

    /**
     * This replica's id. A stream entry has one field, whose name is the writer's id and whose value is the records,
     * each preceded by its length.
     */
    private final String self;

    private final Redis redis;
    private final String key;
    private final long retentionMillis;
    private final Reader reader;
    private final StatefulRedisConnection<String, byte[]> readConnection;
    private final Thread thread;
    private final ByteArrayOutputStream unsent = new ByteArrayOutputStream();
    private boolean isSending;
    private String cursor = "0-0";
    private volatile long clockOffsetMillis;
    private volatile long lastReadMillis;
    private volatile long lagMillis;
    private volatile boolean closed;

    /**
     * Receives each record, including this replica's own. After the first replay it is called on the journal's thread.
     */
    @FunctionalInterface
    public interface Reader {
        /** If this throws {@link FormatException}, the record is skipped. */
        void read(Bytes record, boolean isOwn, long ageMillis);
    }

    Journal(Redis redis, String key, String self, Duration retention, Reader reader) {
        this.redis = redis;
        this.key = key;
        this.self = self;
        this.retentionMillis = retention.toMillis();
        this.reader = reader;
        this.readConnection = redis.connect();
        syncClock();
        cursor = (redisMillis() - retentionMillis) + "-0";
        long openedAtMillis = redisMillis();
        int count;
        do {
            count = read(XReadArgs.Builder.count(ENTRIES_PER_READ));
        } while (count == ENTRIES_PER_READ && millisOf(cursor) <= openedAtMillis);
        this.thread =
                new Thread(CriticalTasks.thread(this::follow), "journal-" + key.substring(key.lastIndexOf(':') + 1));
        thread.setDaemon(true);
        thread.start();
    }

    /**
     * Appends a record without blocking. It is sent at once, unless a write has just been sent, in which case it goes
     * with the next one.
     */
    public void append(Bytes record) {
        synchronized (unsent) {
            if (unsent.size() < MAX_UNSENT_BYTES) {
                unsent.writeBytes(ByteBuffer.allocate(Integer.BYTES)
                        .putInt(record.length())
                        .array());
                unsent.writeBytes(record.toArray());
            }
            if (isSending) {
                return;
            }
            isSending = true;
        }
        send();
    }

    /** Whether a record that is appended now can be expected back in a moment. */
    public boolean isWorking() {
        return redis.works() && localMillis() - lastReadMillis < 3 * BLOCK_MILLIS / 2 && lagMillis < BLOCK_MILLIS;
    }

    long lagMillis() {
        return lagMillis;
    }

    private void send() {
        byte[] records;
        synchronized (unsent) {
            records = unsent.toByteArray();
            unsent.reset();
            isSending = records.length > 0;
            unsent.notifyAll();
        }
        if (records.length > 0) {
            XAddArgs trimming = new XAddArgs()
                    .minId(Long.toString(redisMillis() - retentionMillis))
                    .approximateTrimming();
            redis.commands().xadd(key, trimming, Map.of(self, records)).whenComplete((id, failure) -> {
                redis.onResult(failure);
                Schedulers.parallel().schedule(this::send, LINGER_MILLIS, TimeUnit.MILLISECONDS);
            });
        }
    }

    private void follow() {
        boolean hasFailed = false;
        long renewedAtMillis = localMillis() - BLOCK_MILLIS;
        while (!closed) {
            try {
                if (hasFailed || localMillis() - renewedAtMillis >= BLOCK_MILLIS / 2) {
                    syncClock();
                    // Renew the expiry, so that Redis deletes the stream once all replicas have stopped.
                    readConnection.sync().pexpire(key, retentionMillis + BLOCK_MILLIS);
                    redis.onResult(null);
                    renewedAtMillis = localMillis();
                }
                read(XReadArgs.Builder.block(BLOCK_MILLIS).count(ENTRIES_PER_READ));
                hasFailed = false;
            } catch (RedisException e) {
                if (closed) {
                    return;
                }
                hasFailed = true;
                redis.onResult(e);
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(RETRY_MILLIS));
            }
        }
    }

    @SuppressWarnings("unchecked") // Lettuce takes its one offset as a generic array.
    private int read(XReadArgs arguments) {
        List<StreamMessage<String, byte[]>> entries =
                readConnection.sync().xread(arguments, XReadArgs.StreamOffset.from(key, cursor));
        long ageMillis = 0;
        for (StreamMessage<String, byte[]> entry : entries) {
            cursor = entry.getId();
            ageMillis = Math.max(0, redisMillis() - millisOf(cursor));
            for (Map.Entry<String, byte[]> field : entry.getBody().entrySet()) {
                deliver(ByteBuffer.wrap(field.getValue()), field.getKey().equals(self), ageMillis);
            }
        }
        lagMillis = ageMillis;
        lastReadMillis = localMillis();
        return entries.size();
    }

    private void deliver(ByteBuffer records, boolean isOwn, long ageMillis) {
        while (records.remaining() >= Integer.BYTES) {
            int length = records.getInt();
            if (length < 0 || length > records.remaining()) {
                return;
            }
            try {
                reader.read(Bytes.read(records, length), isOwn, ageMillis);
            } catch (FormatException e) {
                LOG.debug("A record in {} cannot be read: {}", key, e.getMessage());
            } catch (RuntimeException e) {
                LOG.error("A record in {} could not be applied", key, e);
            }
        }
    }

    /**
     * Measures the offset to Redis's clock, which dates the entries, so that the replicas' own clocks do not matter.
     * After a failover the new primary's clock may be behind the cursor. The cursor is then moved back, or new entries
     * would be missed.
     */
    private void syncClock() {
        List<byte[]> time = readConnection.sync().time();
        long millis = Long.parseLong(new String(time.get(0), UTF_8)) * 1000
                + Long.parseLong(new String(time.get(1), UTF_8)) / 1000;
        clockOffsetMillis = millis - localMillis();
        if (millisOf(cursor) > millis
                && readConnection
                        .sync()
                        .xrange(key, Range.create(cursor, "+"), Limit.from(1))
                        .isEmpty()) {
            cursor = (millis - BLOCK_MILLIS) + "-0";
        }
    }

    private long redisMillis() {
        return localMillis() + clockOffsetMillis;
    }

    private static long millisOf(String entryId) {
        return Long.parseLong(entryId.substring(0, entryId.indexOf('-')));
    }

    private static long localMillis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }

    /** Waits up to a second for unsent records to be written, and then stops reading. */
    void close() {
        long deadlineMillis = localMillis() + BLOCK_MILLIS;
        try {
            synchronized (unsent) {
                while (isSending && localMillis() < deadlineMillis) {
                    unsent.wait(RETRY_MILLIS);
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        closed = true;
        thread.interrupt();
        readConnection.close();
    }
}
