package dev.headwater.tracker.internal.signalling;

import dev.headwater.backplane.replication.internal.Backplane;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.tracker.internal.core.Expirable;
import dev.headwater.tracker.internal.core.Tracker;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/**
 * Knows which connection each WebSocket peer is on, and routes offers and answers to it. A peer that is connected to
 * another tracker is reached through the {@link SignallingRelay}. Safe for many threads.
 *
 * <p>Peers learn each other's ids, so an id belongs to the first connection that announces it. A later connection can
 * take it over only with the same resume key, which is how a tab reconnects before its old socket has timed out.
 */
final class SignallingRouter implements SignallingRelay.LocalPeers, Expirable {
    private final Tracker tracker;
    private final ForeignSwarms foreign;
    private final Map<SwarmPeerId, Owner> owners = new ConcurrentHashMap<>();
    private final SignallingRelay relay;

    /** The way to one peer's socket. Connections are told apart by identity. */
    interface Connection {
        /** May be called from any thread, and must not block. */
        void send(String message);

        /** The address under which a peer of this connection is listed. */
        default PeerAddress addressOf(PeerId peer) {
            return PeerAddress.ofTab(peer);
        }
    }

    private record Owner(Connection connection, String resumeKey) {
        boolean yieldsTo(Owner other) {
            return connection.equals(other.connection) || (!resumeKey.isEmpty() && resumeKey.equals(other.resumeKey));
        }
    }

    SignallingRouter(Tracker tracker, ForeignSwarms foreign, Backplane backplane) {
        this.tracker = tracker;
        this.foreign = foreign;
        // This comes last, because the relay starts to call back at once.
        this.relay = new SignallingRelay(backplane, tracker.peerTimeout(), tracker::nowMillis, this);
    }

    /** Gives the id to the connection, and returns false if another connection, on any tracker, keeps it. */
    boolean claim(SwarmPeerId id, Connection connection, String resumeKey) {
        if (!owners.containsKey(id) && relay.isTaken(id, resumeKey)) {
            return false;
        }
        Owner claimant = new Owner(connection, resumeKey);
        return claimant.equals(owners.merge(id, claimant, (owner, next) -> owner.yieldsTo(next) ? next : owner));
    }

    /** Tells the other trackers that the peer is connected here. It is called for every accepted announce. */
    void onAnnounced(SwarmPeerId id, String resumeKey) {
        relay.publishPresence(id, resumeKey);
    }

    /** Removes the peer from its swarm, unless another connection has taken the id over. */
    void release(SwarmPeerId id, Connection connection) {
        // The removal runs inside compute, so that it cannot undo the announce of a connection that is taking over.
        owners.computeIfPresent(id, (same, owner) -> {
            if (!connection.equals(owner.connection())) {
                return owner;
            }
            tracker.onGone(id.swarm(), connection.addressOf(id.peer()));
            foreign.leave(id.swarm(), id.peer());
            relay.publishDeparture(id);
            return null;
        });
    }

    /** Sends a message to a peer on this tracker or another. {@code ifUndelivered} may run later, on another thread. */
    void route(SwarmPeerId from, SwarmPeerId to, String message, Runnable ifUndelivered) {
        if (!deliver(to, message)) {
            relay.forward(from, to, message, ifUndelivered);
        }
    }

    @Override
    public boolean deliver(SwarmPeerId to, String message) {
        Owner owner = owners.get(to);
        if (owner != null) {
            owner.connection().send(message);
        }
        return owner != null;
    }

    /** The old connection loses the id, so that the peer is not removed from its swarm when that connection closes. */
    @Override
    public void onAnnouncedElsewhere(SwarmPeerId id, Predicate<String> matchesResumeKey) {
        owners.computeIfPresent(id, (same, owner) -> {
            if (!matchesResumeKey.test(owner.resumeKey())) {
                return owner;
            }
            foreign.release(id.swarm(), id.peer());
            return null;
        });
    }

    @Override
    public void expire() {
        relay.expire();
    }
}
