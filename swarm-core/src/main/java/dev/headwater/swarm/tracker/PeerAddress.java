package dev.headwater.swarm.tracker;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** An IPv4 or IPv6 address, and a port. */
public record PeerAddress(Bytes ip, int port) {
    public static final int IPV4_LENGTH = 4;
    public static final int IPV6_LENGTH = 16;
    public static final int MAX_PORT = 65_535;

    public PeerAddress {
        if ((ip.length() != IPV4_LENGTH && ip.length() != IPV6_LENGTH) || port < 0 || port > MAX_PORT) {
            throw new FormatException("a peer's address needs 4 or 16 bytes, and a port up to " + MAX_PORT);
        }
    }

    /** The compact form (BEP 23) of those peers whose addresses have {@code ipLength} bytes. */
    public static Bytes pack(List<PeerAddress> peers, int ipLength) {
        List<PeerAddress> family =
                peers.stream().filter(peer -> peer.ip.length() == ipLength).toList();
        byte[] packed = new byte[family.size() * (ipLength + Short.BYTES)];
        ByteBuffer buffer = ByteBuffer.wrap(packed);
        family.forEach(peer -> buffer.put(peer.ip.buffer()).putShort((short) peer.port));
        return Bytes.adopt(packed);
    }

    public static List<PeerAddress> unpack(Bytes packed, int ipLength) {
        if (packed.length() % (ipLength + Short.BYTES) != 0) {
            throw new FormatException("a compact list of peers is cut off");
        }
        List<PeerAddress> peers = new ArrayList<>();
        ByteBuffer buffer = packed.buffer();
        while (buffer.hasRemaining()) {
            peers.add(new PeerAddress(Bytes.read(buffer, ipLength), buffer.getShort() & 0xffff));
        }
        return peers;
    }

    public boolean isIpv6() {
        return ip.length() == IPV6_LENGTH;
    }
}
