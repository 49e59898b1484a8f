package dev.headwater.backplane.cluster;

import dev.headwater.netty.internal.CriticalTasks;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import io.lettuce.core.pubsub.RedisPubSubAdapter;
import io.lettuce.core.pubsub.StatefulRedisPubSubConnection;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.Disposable;
import reactor.core.scheduler.Schedulers;

/**
 * The live replicas of one role, and messages between them, over Redis's publish and subscribe. Each replica broadcasts
 * a heartbeat every second. Safe for many threads.
 *
 * <p>The channels {@code server} and {@code tracker} reach all replicas of that role, and {@code ROLE:REPLICA} reaches
 * one. A message is a bencoded dictionary of {@code from}, {@code topic} and {@code message}. All replicas use the
 * topics {@code here} and {@code gone}. Trackers also use {@code relay}, and servers use {@code report},
 * {@code request}, {@code tally} and {@code plain viewer}. Readers ignore what they do not recognise.
 */
public final class Replicas {
    private static final Logger LOG = LoggerFactory.getLogger(Replicas.class);
    private static final String HEARTBEAT_TOPIC = "here";
    private static final String LEAVE_TOPIC = "gone";

    /**
     * Missed heartbeats are counted as this replica's own come back from Redis, and not by the clock, so that no
     * replica is taken for dead while Redis is unreachable.
     */
    private static final int MAX_MISSED_HEARTBEATS = 3;

    private final Redis redis;
    private final String channel;
    private final String self;
    private final StatefulRedisPubSubConnection<String, byte[]> subscription;
    private final Map<String, Integer> missedHeartbeats = new ConcurrentHashMap<>();
    private final Map<String, Receiver> receivers = new ConcurrentHashMap<>();
    private final Disposable heartbeats;
    private volatile boolean hasWithdrawn;

    /** Receives the messages of one topic. It is called on the Redis client's event loop, and must not block. */
    @FunctionalInterface
    public interface Receiver {
        /** If this throws {@link FormatException}, the message is skipped. */
        void receive(String from, Dictionary message);
    }

    Replicas(Redis redis, String channel, String self) {
        this.redis = redis;
        this.channel = channel;
        this.self = self;
        this.subscription = redis.connectPubSub();
        subscription.addListener(new RedisPubSubAdapter<>() {
            @Override
            public void message(String to, byte[] message) {
                receive(Bytes.adopt(message));
            }
        });
        subscription.sync().subscribe(channel, mailboxOf(self));
        this.heartbeats = Schedulers.parallel()
                .schedulePeriodically(CriticalTasks.repeated(this::sendHeartbeat), 0, 1, TimeUnit.SECONDS);
    }

    public String self() {
        return self;
    }

    /** The number of live replicas, including this one. */
    public int count() {
        return missedHeartbeats.size() + 1;
    }

    public boolean isLive(String replica) {
        return replica.equals(self) || missedHeartbeats.containsKey(replica);
    }

    /**
     * The replica that is responsible for a key, by rendezvous hashing. Every replica gives the same answer, and when
     * one joins or leaves, only its own keys move.
     */
    public String ownerOf(int key) {
        String owner = self;
        for (String other : missedHeartbeats.keySet()) {
            owner = scoreOf(other, key) > scoreOf(owner, key) ? other : owner;
        }
        return owner;
    }

    public void listen(String topic, Receiver receiver) {
        receivers.put(topic, receiver);
    }

    /** Sends a message to one replica. The result says whether that replica was listening, and never fails. */
    public CompletionStage<Boolean> send(String replica, String topic, Dictionary message) {
        return publish(mailboxOf(replica), topic, message);
    }

    /** Sends a message to every replica but this one. */
    public void broadcast(String topic, Dictionary message) {
        publish(channel, topic, message);
    }

    private CompletionStage<Boolean> publish(String to, String topic, Dictionary message) {
        Bytes envelope = Dictionary.builder()
                .put("from", self)
                .put("topic", topic)
                .put("message", message)
                .build()
                .encode();
        return redis.commands().publish(to, envelope.toArray()).handle((listeners, failure) -> {
            // A read-only Redis still delivers messages, so a success does not show that writes work. Only failures are
            // reported.
            if (failure != null) {
                redis.onResult(failure);
            }
            return failure == null && listeners > 0;
        });
    }

    private void receive(Bytes encoded) {
        try {
            Dictionary envelope = Dictionary.decode(encoded);
            String from = envelope.text("from");
            String topic = envelope.text("topic");
            Receiver receiver = receivers.get(topic);
            if (topic.equals(HEARTBEAT_TOPIC)) {
                onHeartbeat(from);
            } else if (topic.equals(LEAVE_TOPIC)) {
                missedHeartbeats.remove(from);
            } else if (receiver != null && !from.equals(self)) {
                receiver.receive(from, envelope.dictionary("message"));
            }
        } catch (FormatException e) {
            LOG.debug("A message on {} cannot be read: {}", channel, e.getMessage());
        }
    }

    private void onHeartbeat(String from) {
        if (from.equals(self)) {
            missedHeartbeats.replaceAll((other, missed) -> missed + 1);
            missedHeartbeats.values().removeIf(missed -> missed > MAX_MISSED_HEARTBEATS);
        } else if (missedHeartbeats.put(from, 0) == null && !hasWithdrawn) {
            // Answer a new replica at once, so that it need not wait for the next heartbeat.
            send(from, HEARTBEAT_TOPIC, Dictionary.builder().build());
        }
    }

    private synchronized void sendHeartbeat() {
        broadcast(
                hasWithdrawn ? LEAVE_TOPIC : HEARTBEAT_TOPIC,
                Dictionary.builder().build());
    }

    private String mailboxOf(String replica) {
        return channel + ":" + replica;
    }

    private static long scoreOf(String replica, int key) {
        return new SplittableRandom(((long) replica.hashCode() << Integer.SIZE) + key).nextLong();
    }

    void withdraw() {
        hasWithdrawn = true;
        sendHeartbeat();
    }

    void close() {
        heartbeats.dispose();
        subscription.close();
    }
}
