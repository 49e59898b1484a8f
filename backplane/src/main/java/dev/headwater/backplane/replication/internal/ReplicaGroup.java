package dev.headwater.backplane.replication.internal;

import dev.headwater.backplane.cluster.Replicas;
import dev.headwater.swarm.bencode.Dictionary;
import java.util.concurrent.CompletionStage;

/** The live replicas of one role, and messages between them. Safe for many threads, and no call blocks. */
public interface ReplicaGroup {
    /** This replica's id. */
    String self();

    /** The number of live replicas, including this one. */
    int count();

    boolean isLive(String replica);

    /** The replica that is responsible for a key. Replicas that see the same members give the same answer. */
    String ownerOf(int key);

    /** Sets the receiver of the messages that other replicas send on a topic. */
    void listen(String topic, Replicas.Receiver receiver);

    /** Sends a message to another replica. The result says whether that replica was listening, and never fails. */
    CompletionStage<Boolean> send(String replica, String topic, Dictionary message);

    /** Sends a message to every replica but this one. */
    void broadcast(String topic, Dictionary message);
}
