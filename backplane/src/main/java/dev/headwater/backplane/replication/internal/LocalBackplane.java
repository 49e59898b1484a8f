package dev.headwater.backplane.replication.internal;

import dev.headwater.backplane.cluster.Journal;
import dev.headwater.backplane.cluster.Replicas;
import dev.headwater.backplane.swarms.Swarms;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** The backplane of a service that runs alone. It owns every key, and has nobody to tell anything. */
public final class LocalBackplane implements Backplane {
    @Override
    public ReplicatedLog openLog(String name, Duration retention, Journal.Reader reader) {
        return new DiscardingLog();
    }

    @Override
    public ReplicaGroup join(String role) {
        return new GroupOfOne("local");
    }

    @Override
    public Swarms replicate(Swarms local, String name, Duration peerTimeout, LongSupplier clockMillis) {
        return local;
    }

    private record DiscardingLog() implements ReplicatedLog {
        @Override
        public void append(Supplier<Bytes> record) {}

        @Override
        public boolean isWorking() {
            return false;
        }
    }

    private record GroupOfOne(String self) implements ReplicaGroup {
        @Override
        public int count() {
            return 1;
        }

        @Override
        public boolean isLive(String replica) {
            return replica.equals(self);
        }

        @Override
        public String ownerOf(int key) {
            return self;
        }

        @Override
        public void listen(String topic, Replicas.Receiver receiver) {}

        @Override
        public CompletionStage<Boolean> send(String replica, String topic, Dictionary message) {
            return CompletableFuture.completedStage(false);
        }

        @Override
        public void broadcast(String topic, Dictionary message) {}
    }
}
