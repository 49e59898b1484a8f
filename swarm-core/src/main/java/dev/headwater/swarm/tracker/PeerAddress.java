package dev.headwater.swarm.tracker;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * The key by which the tracker, the origin and other peers know a peer: an {@link Endpoint} in its packed form. Make
 * one with {@link #of}, compare and store it as it is, and call {@link #endpoint()} to connect.
 *
 * <p>One key serves every kind of endpoint, so the tracker's roster, the origin's ledger and the engine handle browser
 * tabs with the same code as agents. Tabs and agents cannot reach each other, so each title has a second roster and a
 * second ledger for its tabs.
 *
 * <p>The packed form is BEP 23's compact one, host bytes and then a port, and the number of host bytes tells sockets
 * from peer ids. It is sent in tracker replies and referrals, and stored in Redis, so it cannot change.
 *
 * @param ip the host bytes: 4 of an IPv4 address, 16 of an IPv6 address, or the 20 of a peer id
 * @param port 0 if the peer cannot be dialled
 */
public record PeerAddress(Bytes ip, int port) {
    public static final int IPV4_LENGTH = 4;
    public static final int IPV6_LENGTH = 16;
    public static final int MAX_PORT = 65_535;

    /** What a tab reports in place of a port. A tab has none, but 0 would mean that it cannot be dialled. */
    public static final int TAB_PORT = 1;

    /** Takes the place of the port after an agent's peer id, to tell it from a tab's. */
    private static final int AGENT_PORT = 2;

    public PeerAddress {
        boolean fits = ip.length() == IPV4_LENGTH || ip.length() == IPV6_LENGTH || ip.length() == PeerId.LENGTH;
        if (!fits || port < 0 || port > MAX_PORT) {
            throw new FormatException(
                    "a peer's address needs 4 or 16 bytes or a peer id, and a port up to " + MAX_PORT);
        }
    }

    public static PeerAddress of(Endpoint endpoint) {
        if (endpoint instanceof Endpoint.Socket socket) {
            return ofSocket(socket.ip(), socket.port());
        }
        return endpoint instanceof Endpoint.Agent agent ? ofAgent(agent.id()) : ofTab(((Endpoint.Tab) endpoint).id());
    }

    public static PeerAddress ofSocket(Bytes ip, int port) {
        if (ip.length() != IPV4_LENGTH && ip.length() != IPV6_LENGTH) {
            throw new FormatException("an IP address has 4 or 16 bytes, not " + ip.length());
        }
        return new PeerAddress(ip, port);
    }

    public static PeerAddress ofTab(PeerId id) {
        return new PeerAddress(id.bytes(), TAB_PORT);
    }

    public static PeerAddress ofAgent(PeerId id) {
        return new PeerAddress(id.bytes(), AGENT_PORT);
    }

    /** Reads one address of any kind that fills the input, as {@link #toCompact()} writes it. */
    public static PeerAddress fromCompact(Bytes compact) {
        return read(compact.buffer(), compact.length() - Short.BYTES);
    }

    /** Consumes one address of any kind, as {@link #toLengthPrefixed()} writes it. */
    public static PeerAddress readLengthPrefixed(ByteBuffer input) {
        int hostLength = Bytes.read(input, 1).at(0);
        return fromCompact(Bytes.read(input, hostLength + Short.BYTES));
    }

    /** The compact form (BEP 23) of those peers whose addresses have {@code ipLength} bytes. */
    public static Bytes pack(List<PeerAddress> peers, int ipLength) {
        if (peers instanceof PackedPeers packed) {
            return packed.pack(ipLength);
        }
        ByteBuffer compact = ByteBuffer.allocate(peers.size() * (ipLength + Short.BYTES));
        for (PeerAddress peer : peers) {
            if (peer.ip.length() == ipLength) {
                compact.put(peer.compact());
            }
        }
        return Bytes.read(compact.flip(), compact.limit());
    }

    public static List<PeerAddress> unpack(Bytes packed, int ipLength) {
        if (packed.length() % (ipLength + Short.BYTES) != 0) {
            throw new FormatException("a compact list of peers is cut off");
        }
        List<PeerAddress> peers = new ArrayList<>();
        ByteBuffer buffer = packed.buffer();
        while (buffer.hasRemaining()) {
            peers.add(read(buffer, ipLength));
        }
        return peers;
    }

    static PeerAddress read(ByteBuffer compact, int ipLength) {
        return new PeerAddress(Bytes.read(compact, ipLength), compact.getShort() & 0xffff);
    }

    byte[] compact() {
        byte[] compact = new byte[ip.length() + Short.BYTES];
        ip.copyTo(0, compact, 0, ip.length());
        compact[ip.length()] = (byte) (port >> Byte.SIZE);
        compact[ip.length() + 1] = (byte) port;
        return compact;
    }

    /** The same peer with another port. An incoming connection does not show the port that its peer listens on. */
    public PeerAddress withPort(int listenPort) {
        return new PeerAddress(ip, listenPort);
    }

    public Endpoint endpoint() {
        if (isAgent()) {
            return new Endpoint.Agent(new PeerId(ip));
        }
        return isTab() ? new Endpoint.Tab(tabId()) : new Endpoint.Socket(ip, port);
    }

    /** The peer id of a tab, for code that deals with tabs alone. It throws {@link FormatException} for a socket. */
    public PeerId tabId() {
        return new PeerId(ip);
    }

    /** This address alone in the compact form. The reader must know where it ends. */
    public Bytes toCompact() {
        return Bytes.adopt(compact());
    }

    /** The compact form after one byte that counts the host bytes, for a record in which more follows. */
    public Bytes toLengthPrefixed() {
        byte[] compact = compact();
        return Bytes.adopt(ByteBuffer.allocate(1 + compact.length)
                .put((byte) ip.length())
                .put(compact)
                .array());
    }

    public boolean isIpv6() {
        return ip.length() == IPV6_LENGTH;
    }

    public boolean isTab() {
        return ip.length() == PeerId.LENGTH && port != AGENT_PORT;
    }

    /** Whether this is the peer id of an agent that takes part in signalling. */
    public boolean isAgent() {
        return ip.length() == PeerId.LENGTH && port == AGENT_PORT;
    }
}
