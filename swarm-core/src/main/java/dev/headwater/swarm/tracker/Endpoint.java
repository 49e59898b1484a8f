package dev.headwater.swarm.tracker;

import dev.headwater.swarm.format.Bytes;

/**
 * How to connect to a peer. A transport takes it from {@link PeerAddress#endpoint()}, and dials the kind that it knows.
 *
 * <p>Another way to reach peers is another record here, and another case in {@link PeerAddress#of} and
 * {@link PeerAddress#endpoint()}.
 */
public sealed interface Endpoint {
    /**
     * A peer that listens on a socket: a stock BitTorrent client, or an agent without signalling.
     *
     * @param ip 4 bytes for IPv4, or 16 for IPv6
     * @param port 0 if the peer accepts no connections
     */
    record Socket(Bytes ip, int port) implements Endpoint {}

    /** A browser tab. It cannot listen, so a WebRTC offer is sent to its peer id through the tracker. */
    record Tab(PeerId id) implements Endpoint {}

    /**
     * An agent that may be behind NAT. It is sent this peer's candidates through the tracker, and answers with its own.
     */
    record Agent(PeerId id) implements Endpoint {}
}
