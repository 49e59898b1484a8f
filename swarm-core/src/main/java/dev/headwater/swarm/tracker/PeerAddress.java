package dev.headwater.swarm.tracker;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * An IPv4 or IPv6 address, and a port. A browser tab has neither: it is reached through the tracker, by its peer id,
 * which stands in the address's place.
 */
public record PeerAddress(Bytes ip, int port) {
    public static final int IPV4_LENGTH = 4;
    public static final int IPV6_LENGTH = 16;
    public static final int MAX_PORT = 65_535;

    /** Anything but 0, which would mean that the tab cannot be dialled. */
    public static final int TAB_PORT = 1;

    public PeerAddress {
        boolean fits = ip.length() == IPV4_LENGTH || ip.length() == IPV6_LENGTH || ip.length() == PeerId.LENGTH;
        if (!fits || port < 0 || port > MAX_PORT) {
            throw new FormatException(
                    "a peer's address needs 4 or 16 bytes or a peer id, and a port up to " + MAX_PORT);
        }
    }

    public static PeerAddress ofTab(PeerId id) {
        return new PeerAddress(id.bytes(), TAB_PORT);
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

    public boolean isIpv6() {
        return ip.length() == IPV6_LENGTH;
    }

    public boolean isTab() {
        return ip.length() == PeerId.LENGTH;
    }
}
