package dev.headwater.tracker;

import dev.headwater.backplane.swarms.SwarmRegistry;
import dev.headwater.backplane.swarms.Swarms;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.tracker.SwarmSize;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Swarms that are not titles, such as p2p-media-loader's. Anybody can make one up, so they are kept apart from the
 * titles' swarms, and within limits of their own. Each tracker applies those to the peers that are connected to it.
 */
final class ForeignSwarms {
    private final Tracker tracker;
    private final int maxSwarms;
    private final int maxPeers;
    private final Swarms registry;
    private final Map<InfoHash, Set<PeerId>> members = new HashMap<>();
    private int peers;

    ForeignSwarms(Tracker tracker, int maxSwarms, int maxPeers, long seed) {
        this(tracker, maxSwarms, maxPeers, new SwarmRegistry(seed));
    }

    ForeignSwarms(Tracker tracker, int maxSwarms, int maxPeers, Swarms registry) {
        this.tracker = tracker;
        this.maxSwarms = maxSwarms;
        this.maxPeers = maxPeers;
        this.registry = registry;
    }

    boolean areServed() {
        return maxSwarms > 0;
    }

    /** The peer stays until {@link #leave}; a refusal is a {@link FormatException}. */
    synchronized AnnounceReply announce(Announce announce, InetAddress source) {
        Set<PeerId> swarm = members.getOrDefault(announce.infoHash(), Set.of());
        if (announce.event() != Announce.Event.STOPPED && !swarm.contains(announce.peerId())) {
            if (swarm.isEmpty() && members.size() >= maxSwarms) {
                throw new FormatException("the tracker has its limit of " + maxSwarms + " swarms that are not titles");
            }
            if (peers >= maxPeers) {
                throw new FormatException(
                        "the tracker has its limit of " + maxPeers + " peers in swarms that are not titles");
            }
            members.computeIfAbsent(announce.infoHash(), key -> new HashSet<>()).add(announce.peerId());
            peers++;
        }
        return tracker.announceTab(registry, announce, source);
    }

    synchronized void leave(InfoHash swarm, PeerId peer) {
        if (release(swarm, peer)) {
            registry.leave(swarm, PeerAddress.ofTab(peer));
        }
    }

    /** Stops counting a peer as this tracker's, and returns whether it was. */
    synchronized boolean release(InfoHash swarm, PeerId peer) {
        Set<PeerId> ids = members.get(swarm);
        if (ids == null || !ids.remove(peer)) {
            return false;
        }
        peers--;
        if (ids.isEmpty()) {
            members.remove(swarm);
        }
        return true;
    }

    void expire() {
        registry.expire(tracker.silentSince(), swarm -> true);
    }

    Optional<SwarmSize> scrape(InfoHash swarm) {
        return areServed() ? Optional.of(registry.sizeOf(swarm)) : Optional.empty();
    }

    synchronized int peers() {
        return peers;
    }
}
