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
 * The replicas of one role: who they are, and messages between them, over Redis's publish and subscribe. Each says
 * every second that it is there. Safe for many threads.
 */
public final class Replicas {
    private static final Logger LOG = LoggerFactory.getLogger(Replicas.class);
    private static final String HERE = "here";
    private static final String GONE = "gone";

    /** Counted in this replica's own beats as they come back, so that nobody is given up while Redis is away. */
    private static final int MISSED_BEATS = 3;

    private final Redis redis;
    private final String channel;
    private final String self;
    private final StatefulRedisPubSubConnection<String, byte[]> listening;
    private final Map<String, Integer> missedByOthers = new ConcurrentHashMap<>();
    private final Map<String, Receiver> receivers = new ConcurrentHashMap<>();
    private final Disposable beats;
    private volatile boolean hasWithdrawn;

    /** Is called on Redis's event loop, and must not block. */
    @FunctionalInterface
    public interface Receiver {
        /** A {@link FormatException} passes the message over. */
        void receive(String from, Dictionary message);
    }

    Replicas(Redis redis, String channel, String self) {
        this.redis = redis;
        this.channel = channel;
        this.self = self;
        this.listening = redis.connectToListen();
        listening.addListener(new RedisPubSubAdapter<>() {
            @Override
            public void message(String to, byte[] message) {
                receive(Bytes.adopt(message));
            }
        });
        listening.sync().subscribe(channel, mailboxOf(self));
        this.beats =
                Schedulers.parallel().schedulePeriodically(CriticalTasks.repeated(this::beat), 0, 1, TimeUnit.SECONDS);
    }

    public String self() {
        return self;
    }

    /** With this one. */
    public int count() {
        return missedByOthers.size() + 1;
    }

    public boolean isLive(String replica) {
        return replica.equals(self) || missedByOthers.containsKey(replica);
    }

    /** The same on every replica. When one comes or goes, only its own keys change hands (rendezvous hashing). */
    public String ownerOf(int key) {
        String owner = self;
        for (String other : missedByOthers.keySet()) {
            owner = scoreOf(other, key) > scoreOf(owner, key) ? other : owner;
        }
        return owner;
    }

    public void listen(String topic, Receiver receiver) {
        receivers.put(topic, receiver);
    }

    /** Completes with whether that replica was listening, and never fails. */
    public CompletionStage<Boolean> send(String replica, String topic, Dictionary message) {
        return publish(mailboxOf(replica), topic, message);
    }

    /** To all but this one. */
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
            // A Redis that takes no writes still passes messages on, so only a failure is news.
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
            if (topic.equals(HERE)) {
                onBeat(from);
            } else if (topic.equals(GONE)) {
                missedByOthers.remove(from);
            } else if (receiver != null && !from.equals(self)) {
                receiver.receive(from, envelope.dictionary("message"));
            }
        } catch (FormatException e) {
            LOG.debug("A message on {} cannot be read: {}", channel, e.getMessage());
        }
    }

    private void onBeat(String from) {
        if (from.equals(self)) {
            missedByOthers.replaceAll((other, missed) -> missed + 1);
            missedByOthers.values().removeIf(missed -> missed > MISSED_BEATS);
        } else if (missedByOthers.put(from, 0) == null && !hasWithdrawn) {
            // The newcomer need not wait a second to hear of this one.
            send(from, HERE, Dictionary.builder().build());
        }
    }

    private synchronized void beat() {
        broadcast(hasWithdrawn ? GONE : HERE, Dictionary.builder().build());
    }

    private String mailboxOf(String replica) {
        return channel + ":" + replica;
    }

    private static long scoreOf(String replica, int key) {
        return new SplittableRandom(((long) replica.hashCode() << Integer.SIZE) + key).nextLong();
    }

    void withdraw() {
        hasWithdrawn = true;
        beat();
    }

    void close() {
        beats.dispose();
        listening.close();
    }
}
