package dev.headwater.backplane.replication.internal;

import dev.headwater.backplane.cluster.Cluster;
import dev.headwater.backplane.cluster.Journal;
import dev.headwater.backplane.cluster.Replicas;
import dev.headwater.backplane.swarms.SharedSwarms;
import dev.headwater.backplane.swarms.Swarms;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import java.time.Duration;
import java.util.concurrent.CompletionStage;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** The backplane of one replica among several. Logs are Redis streams, and messages go by publish and subscribe. */
public final class RedisBackplane implements Backplane {
    private final Cluster cluster;

    /** The cluster owns the connections, and closing it closes whatever was opened here. */
    public RedisBackplane(Cluster cluster) {
        this.cluster = cluster;
    }

    @Override
    public ReplicatedLog openLog(String name, Duration retention, Journal.Reader reader) {
        return new StreamLog(cluster.journal(name, retention, reader));
    }

    @Override
    public ReplicaGroup join(String role) {
        return new PubSubGroup(cluster.replicas(role));
    }

    @Override
    public Swarms replicate(Swarms local, String name, Duration peerTimeout, LongSupplier clockMillis) {
        return new SharedSwarms(local, cluster, name, peerTimeout, clockMillis);
    }

    private record StreamLog(Journal journal) implements ReplicatedLog {
        @Override
        public void append(Supplier<Bytes> record) {
            journal.append(record.get());
        }

        @Override
        public boolean isWorking() {
            return journal.isWorking();
        }
    }

    private record PubSubGroup(Replicas replicas) implements ReplicaGroup {
        @Override
        public String self() {
            return replicas.self();
        }

        @Override
        public int count() {
            return replicas.count();
        }

        @Override
        public boolean isLive(String replica) {
            return replicas.isLive(replica);
        }

        @Override
        public String ownerOf(int key) {
            return replicas.ownerOf(key);
        }

        @Override
        public void listen(String topic, Replicas.Receiver receiver) {
            replicas.listen(topic, receiver);
        }

        @Override
        public CompletionStage<Boolean> send(String replica, String topic, Dictionary message) {
            return replicas.send(replica, topic, message);
        }

        @Override
        public void broadcast(String topic, Dictionary message) {
            replicas.broadcast(topic, message);
        }
    }
}
