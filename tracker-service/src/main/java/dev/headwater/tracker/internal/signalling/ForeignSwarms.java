package dev.headwater.tracker.internal.signalling;

import dev.headwater.backplane.swarms.Swarms;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.tracker.SwarmSize;
import dev.headwater.tracker.internal.core.Expirable;
import dev.headwater.tracker.internal.core.RequestRefusedException;
import dev.headwater.tracker.internal.core.Tracker;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * WebSocket swarms that are not published titles, such as those of p2p-media-loader. Anybody can create one, so they
 * are kept apart from the titles' swarms, and have limits of their own. Each tracker applies the limits to the peers
 * that are connected to it.
 */
final class ForeignSwarms implements Expirable {
    private final Tracker tracker;
    private final int maxSwarms;
    private final int maxPeers;
    private final Swarms registry;
    private final Map<InfoHash, Set<PeerId>> localPeers = new HashMap<>();
    private int peers;

    ForeignSwarms(Tracker tracker, int maxSwarms, int maxPeers, Swarms registry) {
        this.tracker = tracker;
        this.maxSwarms = maxSwarms;
        this.maxPeers = maxPeers;
        this.registry = registry;
    }

    boolean isEnabled() {
        return maxSwarms > 0;
    }

    /** Counts the peer against the limits until it leaves, and refuses a new peer or swarm that would exceed them. */
    synchronized AnnounceReply announce(Announce announce, InetAddress source) {
        Set<PeerId> swarm = localPeers.getOrDefault(announce.infoHash(), Set.of());
        if (announce.event() != Announce.Event.STOPPED && !swarm.contains(announce.peerId())) {
            if (swarm.isEmpty() && localPeers.size() >= maxSwarms) {
                throw new RequestRefusedException(
                        "the tracker has its limit of " + maxSwarms + " swarms that are not titles");
            }
            if (peers >= maxPeers) {
                throw new RequestRefusedException(
                        "the tracker has its limit of " + maxPeers + " peers in swarms that are not titles");
            }
            localPeers
                    .computeIfAbsent(announce.infoHash(), key -> new HashSet<>())
                    .add(announce.peerId());
            peers++;
        }
        return tracker.announceTab(registry, announce, source);
    }

    synchronized void leave(InfoHash swarm, PeerId peer) {
        if (release(swarm, peer)) {
            registry.leave(swarm, PeerAddress.ofTab(peer));
        }
    }

    /**
     * Stops counting a peer against this tracker's limits, but leaves it in its swarm. Returns whether it was counted.
     */
    synchronized boolean release(InfoHash swarm, PeerId peer) {
        Set<PeerId> ids = localPeers.get(swarm);
        if (ids == null || !ids.remove(peer)) {
            return false;
        }
        peers--;
        if (ids.isEmpty()) {
            localPeers.remove(swarm);
        }
        return true;
    }

    @Override
    public void expire() {
        registry.expire(tracker.expiryCutoffMillis(), swarm -> true);
    }

    Optional<SwarmSize> scrape(InfoHash swarm) {
        return isEnabled() ? Optional.of(registry.sizeOf(swarm)) : Optional.empty();
    }

    synchronized int peers() {
        return peers;
    }
}
