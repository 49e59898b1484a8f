package dev.headwater.swarm.tracker;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The additional peers at an address that a {@link Roster} already lists. Agents behind one router all announce its
 * address, and often the same port too. The roster lists such an address once, for the peer that was heard from last,
 * and the others are kept here so that each counts, and so that the address stays until the last of them has left.
 */
final class SharedAddresses {
    private final Map<PeerAddress, Map<Integer, Peer>> byAddress = new HashMap<>();
    private int size;
    private int seeders;

    /** A peer, as it last announced itself. */
    record Peer(int tag, boolean isSeeder, long heardAt) {}

    int size() {
        return size;
    }

    int seeders() {
        return seeders;
    }

    void add(PeerAddress address, Peer peer) {
        byAddress.computeIfAbsent(address, unshared -> new LinkedHashMap<>()).put(peer.tag(), peer);
        count(peer, 1);
    }

    boolean contains(PeerAddress address, int tag) {
        return byAddress.getOrDefault(address, Map.of()).containsKey(tag);
    }

    @Nullable
    Peer remove(PeerAddress address, int tag) {
        Map<Integer, Peer> peers = byAddress.get(address);
        Peer peer = peers == null ? null : peers.remove(tag);
        if (peers != null && peer != null) {
            count(peer, -1);
            if (peers.isEmpty()) {
                byAddress.remove(address);
            }
        }
        return peer;
    }

    /** Removes one of the peers at the address, if there is any. */
    @Nullable
    Peer removeAny(PeerAddress address) {
        Map<Integer, Peer> peers = byAddress.get(address);
        return peers == null ? null : remove(address, peers.keySet().iterator().next());
    }

    void expire(long cutoff) {
        for (Map<Integer, Peer> peers : byAddress.values()) {
            peers.values().stream()
                    .filter(peer -> peer.heardAt() < cutoff)
                    .toList()
                    .forEach(peer -> {
                        peers.remove(peer.tag());
                        count(peer, -1);
                    });
        }
        byAddress.values().removeIf(Map::isEmpty);
    }

    private void count(Peer peer, int change) {
        size += change;
        seeders += peer.isSeeder() ? change : 0;
    }
}
