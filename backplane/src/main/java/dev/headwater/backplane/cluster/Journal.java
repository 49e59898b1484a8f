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
 * Records that every replica reads in the same order, from a Redis stream. Each replica keeps its own copy of the state
 * that they make, and answers from that. So a request never waits for a look-up, a new replica gets the state by
 * reading the stream from its start, and losing Redis loses nothing that a replica has.
 *
 * <p>A record that cannot be written is dropped: the state must be of a kind that is told again.
 */
public final class Journal {
    private static final Logger LOG = LoggerFactory.getLogger(Journal.class);
    private static final int MAX_UNSENT_BYTES = 8 << 20;
    private static final int ENTRIES_AT_ONCE = 500;
    private static final long BLOCK_MILLIS = 1_000;
    private static final long RETRY_MILLIS = 200;

    /** After each write. An entry costs Redis and every reader several times what a record in it does. */
    private static final long GATHER_MILLIS = 2;

    /** One field to an entry: its name is the writer's, and its value the records, each after its length. */
    private final String self;

    private final Redis redis;
    private final String key;
    private final long keptMillis;
    private final Reader reader;
    private final StatefulRedisConnection<String, byte[]> reading;
    private final Thread thread;
    private final ByteArrayOutputStream unsent = new ByteArrayOutputStream();
    private boolean isSending;
    private String cursor = "0-0";
    private volatile long redisAheadMillis;
    private volatile long readAt;
    private volatile long lagMillis;
    private volatile boolean closed;

    /** Gets each record on the journal's own thread. */
    @FunctionalInterface
    public interface Reader {
        /** A {@link FormatException} passes the record over. */
        void read(Bytes record, boolean isOwn, long ageMillis);
    }

    Journal(Redis redis, String key, String self, Duration kept, Reader reader) {
        this.redis = redis;
        this.key = key;
        this.self = self;
        this.keptMillis = kept.toMillis();
        this.reader = reader;
        this.reading = redis.connect();
        setClock();
        cursor = (redisMillis() - keptMillis) + "-0";
        long openedAt = redisMillis();
        int count;
        do {
            count = read(XReadArgs.Builder.count(ENTRIES_AT_ONCE));
        } while (count == ENTRIES_AT_ONCE && millisOf(cursor) <= openedAt);
        this.thread =
                new Thread(CriticalTasks.thread(this::follow), "journal-" + key.substring(key.lastIndexOf(':') + 1));
        thread.setDaemon(true);
        thread.start();
    }

    /** Never blocks. A record leaves at once, unless a write has just left; it then shares the next. */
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
        return redis.works() && localMillis() - readAt < 3 * BLOCK_MILLIS / 2 && lagMillis < BLOCK_MILLIS;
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
                    .minId(Long.toString(redisMillis() - keptMillis))
                    .approximateTrimming();
            redis.commands().xadd(key, trimming, Map.of(self, records)).whenComplete((id, failure) -> {
                redis.onResult(failure);
                Schedulers.parallel().schedule(this::send, GATHER_MILLIS, TimeUnit.MILLISECONDS);
            });
        }
    }

    private void follow() {
        boolean hasFailed = false;
        long renewedAt = localMillis() - BLOCK_MILLIS;
        while (!closed) {
            try {
                if (hasFailed || localMillis() - renewedAt >= BLOCK_MILLIS / 2) {
                    setClock();
                    // So that the stream goes by itself once every replica has.
                    reading.sync().pexpire(key, keptMillis + BLOCK_MILLIS);
                    redis.onResult(null);
                    renewedAt = localMillis();
                }
                read(XReadArgs.Builder.block(BLOCK_MILLIS).count(ENTRIES_AT_ONCE));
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
    private int read(XReadArgs how) {
        List<StreamMessage<String, byte[]>> entries =
                reading.sync().xread(how, XReadArgs.StreamOffset.from(key, cursor));
        long ageMillis = 0;
        for (StreamMessage<String, byte[]> entry : entries) {
            cursor = entry.getId();
            ageMillis = Math.max(0, redisMillis() - millisOf(cursor));
            for (Map.Entry<String, byte[]> field : entry.getBody().entrySet()) {
                deliver(ByteBuffer.wrap(field.getValue()), field.getKey().equals(self), ageMillis);
            }
        }
        lagMillis = ageMillis;
        readAt = localMillis();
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

    /** Entries are named by Redis's clock, so no replica's has a say. One that has taken over may be behind. */
    private void setClock() {
        List<byte[]> time = reading.sync().time();
        long millis = Long.parseLong(new String(time.get(0), UTF_8)) * 1000
                + Long.parseLong(new String(time.get(1), UTF_8)) / 1000;
        redisAheadMillis = millis - localMillis();
        if (millisOf(cursor) > millis
                && reading.sync()
                        .xrange(key, Range.create(cursor, "+"), Limit.from(1))
                        .isEmpty()) {
            cursor = (millis - BLOCK_MILLIS) + "-0";
        }
    }

    private long redisMillis() {
        return localMillis() + redisAheadMillis;
    }

    private static long millisOf(String entryId) {
        return Long.parseLong(entryId.substring(0, entryId.indexOf('-')));
    }

    private static long localMillis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }

    /** Gives the last records a moment to leave. */
    void close() {
        long giveUpAt = localMillis() + BLOCK_MILLIS;
        try {
            synchronized (unsent) {
                while (isSending && localMillis() < giveUpAt) {
                    unsent.wait(RETRY_MILLIS);
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        closed = true;
        thread.interrupt();
        reading.close();
    }
}
