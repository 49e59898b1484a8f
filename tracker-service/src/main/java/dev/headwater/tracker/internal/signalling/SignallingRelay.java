package dev.headwater.tracker.internal.signalling;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.backplane.replication.internal.Backplane;
import dev.headwater.backplane.replication.internal.ReplicaGroup;
import dev.headwater.backplane.replication.internal.ReplicatedLog;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Hashes;
import java.time.Duration;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.function.Predicate;

/**
 * Carries offers and answers to peers that are connected to other trackers. Every tracker learns from a replicated log
 * where each peer is connected. A message then goes to that one tracker, and is stored nowhere. A tracker that runs
 * alone never learns of a remote peer, and so forwards nothing.
 *
 * <p>A record in the stream {@code tabs} is a bencoded dictionary of {@code swarm}, {@code peer}, {@code at} (the tab's
 * tracker) and a digest of the tab's {@code key}, which is absent once it has left.
 */
final class SignallingRelay {
    private static final String RELAY_TOPIC = "relay";
    private static final Bytes UNKNOWN_KEY = Bytes.utf8("");
    private static final int DIGEST_BYTES = 16;

    private final ReplicaGroup trackers;
    private final long peerTimeoutMillis;
    private final LongSupplier clockMillis;
    private final LocalPeers local;

    /** The peers of other trackers, in the order of their last announces, oldest first. Guarded by {@code this}. */
    private final Map<SwarmPeerId, RemotePeer> remotePeers = new LinkedHashMap<>();

    private final ReplicatedLog log;

    /** The peers that are connected to this tracker. */
    interface LocalPeers {
        /** Sends the message if the peer is connected here, and returns whether it is. */
        boolean deliver(SwarmPeerId to, String message);

        /**
         * Another tracker has accepted an announce with this id. The predicate tests for the resume key that it had.
         */
        void onAnnouncedElsewhere(SwarmPeerId id, Predicate<String> matchesResumeKey);
    }

    private record RemotePeer(String tracker, Bytes keyDigest, long lastSeenMillis) {
        boolean hasResumeKey(String resumeKey) {
            return !resumeKey.isEmpty() && keyDigest.equals(digestOf(resumeKey));
        }
    }

    SignallingRelay(Backplane backplane, Duration peerTimeout, LongSupplier clockMillis, LocalPeers local) {
        this.trackers = backplane.join("tracker");
        this.peerTimeoutMillis = peerTimeout.toMillis();
        this.clockMillis = clockMillis;
        this.local = local;
        this.log = backplane.openLog("tabs", peerTimeout, this::onRecord);
        trackers.listen(RELAY_TOPIC, this::onForwarded);
    }

    /**
     * Whether a connection on another live tracker has this id under a different resume key. The answer is no while the
     * log is not working, because the record of that peer's departure may have been lost.
     */
    synchronized boolean isTaken(SwarmPeerId id, String resumeKey) {
        RemotePeer remote = remotePeers.get(id);
        return remote != null
                && !remote.keyDigest().equals(UNKNOWN_KEY)
                && log.isWorking()
                && trackers.isLive(remote.tracker())
                && !remote.hasResumeKey(resumeKey);
    }

    void publishPresence(SwarmPeerId id, String resumeKey) {
        synchronized (this) {
            remotePeers.remove(id);
        }
        log.append(() -> id.fields()
                .put("at", trackers.self())
                .put("key", digestOf(resumeKey))
                .build()
                .encode());
    }

    /** A record without a key says that the peer has left. */
    void publishDeparture(SwarmPeerId id) {
        log.append(() -> id.fields().put("at", trackers.self()).build().encode());
    }

    void forward(SwarmPeerId from, SwarmPeerId to, String message, Runnable ifUndelivered) {
        RemotePeer remote;
        synchronized (this) {
            remote = remotePeers.get(to);
        }
        if (remote == null) {
            ifUndelivered.run();
            return;
        }
        Dictionary envelope = to.fields()
                .put("from", from.fields().build())
                .put("text", message)
                .build();
        trackers.send(remote.tracker(), RELAY_TOPIC, envelope).thenAccept(isDelivered -> {
            if (!isDelivered) {
                ifUndelivered.run();
            }
        });
    }

    /** Forgets the remote peers that have not announced within the peer timeout. */
    synchronized void expire() {
        long cutoffMillis = clockMillis.getAsLong() - peerTimeoutMillis;
        Iterator<RemotePeer> oldest = remotePeers.values().iterator();
        while (oldest.hasNext() && oldest.next().lastSeenMillis() < cutoffMillis) {
            oldest.remove();
        }
    }

    private void onForwarded(String tracker, Dictionary envelope) {
        // An offer can overtake the log's record of its sender. Note the sender's tracker, so that the answer finds it.
        synchronized (this) {
            remotePeers.putIfAbsent(
                    SwarmPeerId.from(envelope.dictionary("from")),
                    new RemotePeer(tracker, UNKNOWN_KEY, clockMillis.getAsLong()));
        }
        local.deliver(SwarmPeerId.from(envelope), envelope.text("text"));
    }

    private void onRecord(Bytes record, boolean isOwn, long ageMillis) {
        if (isOwn) {
            return;
        }
        Dictionary fields = Dictionary.decode(record);
        SwarmPeerId id = SwarmPeerId.from(fields);
        String tracker = fields.text("at");
        if (!fields.has("key")) {
            synchronized (this) {
                remotePeers.computeIfPresent(
                        id, (same, remote) -> remote.tracker().equals(tracker) ? null : remote);
            }
            return;
        }
        RemotePeer remote = new RemotePeer(tracker, fields.bytes("key"), clockMillis.getAsLong() - ageMillis);
        local.onAnnouncedElsewhere(id, remote::hasResumeKey);
        synchronized (this) {
            // Removing it first moves the peer to the end of the map.
            remotePeers.remove(id);
            remotePeers.put(id, remote);
        }
    }

    /** Only a digest goes through Redis, so that the resume key stays a secret between a tab and its tracker. */
    private static Bytes digestOf(String resumeKey) {
        return Bytes.adopt(Hashes.digest("SHA-256").digest(resumeKey.getBytes(UTF_8)))
                .slice(0, DIGEST_BYTES);
    }
}
