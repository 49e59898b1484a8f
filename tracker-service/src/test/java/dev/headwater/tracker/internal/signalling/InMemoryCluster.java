package dev.headwater.tracker.internal.signalling;

import dev.headwater.backplane.cluster.Journal;
import dev.headwater.backplane.cluster.Replicas;
import dev.headwater.backplane.replication.internal.Backplane;
import dev.headwater.backplane.replication.internal.ReplicaGroup;
import dev.headwater.backplane.replication.internal.ReplicatedLog;
import dev.headwater.backplane.swarms.Swarms;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** Stands in for Redis between trackers in one test. It delivers at once, and does not replay old records. */
final class InMemoryCluster {
    private final Map<String, Replica> replicas = new LinkedHashMap<>();

    Backplane addReplica() {
        return replicas.computeIfAbsent("replica-" + replicas.size(), Replica::new);
    }

    /** The signalling uses one log and one topic, so their names are ignored. */
    private final class Replica implements Backplane, ReplicatedLog, ReplicaGroup {
        private final String self;
        private Journal.Reader reader;
        private Replicas.Receiver receiver;

        Replica(String self) {
            this.self = self;
        }

        @Override
        public ReplicatedLog openLog(String name, Duration retention, Journal.Reader reader) {
            this.reader = reader;
            return this;
        }

        @Override
        public ReplicaGroup join(String role) {
            return this;
        }

        @Override
        public void append(Supplier<Bytes> record) {
            Bytes bytes = record.get();
            replicas.forEach((id, replica) -> replica.reader.read(bytes, id.equals(self), 0));
        }

        @Override
        public boolean isWorking() {
            return true;
        }

        @Override
        public String self() {
            return self;
        }

        @Override
        public int count() {
            return replicas.size();
        }

        @Override
        public boolean isLive(String replica) {
            return replicas.containsKey(replica);
        }

        @Override
        public void listen(String topic, Replicas.Receiver receiver) {
            this.receiver = receiver;
        }

        @Override
        public CompletionStage<Boolean> send(String replica, String topic, Dictionary message) {
            replicas.get(replica).receiver.receive(self, message);
            return CompletableFuture.completedStage(true);
        }

        @Override
        public Swarms replicate(Swarms local, String name, Duration peerTimeout, LongSupplier clockMillis) {
            throw new UnsupportedOperationException();
        }

        @Override
        public String ownerOf(int key) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void broadcast(String topic, Dictionary message) {
            throw new UnsupportedOperationException();
        }
    }
}
