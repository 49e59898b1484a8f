package dev.headwater.swarm.engine.internal.peers;

import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;

/**
 * A read-only handle for one connected peer. Two handles are equal only if they are the same object, so a peer that
 * reconnects is a new neighbour.
 *
 * <p>Whatever a part of the engine knows about a neighbour is that part's own state, which it reaches through its
 * {@link PerNeighbour}.
 */
public final class Neighbour {
    private final int link;
    private final PeerId id;
    private final boolean dialled;
    private final long connectedAt;
    private final int slot;
    private PeerAddress address;

    Neighbour(int link, PeerId id, PeerAddress address, boolean dialled, long connectedAt, int slot) {
        this.link = link;
        this.id = id;
        this.address = address;
        this.dialled = dialled;
        this.connectedAt = connectedAt;
        this.slot = slot;
    }

    /** The number that the engine's caller gave to the connection. */
    public int link() {
        return link;
    }

    public PeerId id() {
        return id;
    }

    /** Whether the connection is outgoing: this peer opened it. */
    boolean dialled() {
        return dialled;
    }

    long connectedAt() {
        return connectedAt;
    }

    /** Where the peer listens. For an incoming connection the port is 0 until the peer's hello gives it. */
    PeerAddress address() {
        return address;
    }

    /** Whether the tracker or the origin would mean this peer by that address. */
    boolean isAt(PeerAddress listed) {
        return listed.isAgent() ? listed.ip().equals(id.bytes()) : listed.equals(address);
    }

    void onListenPort(int port) {
        if (!dialled) {
            address = address.withPort(port);
        }
    }

    /** Its index in every {@link PerNeighbour} table. */
    int slot() {
        return slot;
    }
}
