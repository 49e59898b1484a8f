package dev.headwater.swarm.traversal.internal;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.tracker.PeerAddress;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * STUN's binding request and its success response (RFC 8489). An agent asks the tracker with them for its public
 * address, and two agents check with them whether a path between them is open.
 */
public final class Stun {
    public static final int TRANSACTION_BYTES = 12;

    private static final int HEADER_BYTES = 20;
    private static final int MAGIC_COOKIE = 0x2112A442;
    private static final short BINDING_REQUEST = 0x0001;
    private static final short BINDING_SUCCESS = 0x0101;
    private static final short XOR_MAPPED_ADDRESS = 0x0020;
    private static final short IPV4_FAMILY = 1;
    private static final short IPV6_FAMILY = 2;

    private Stun() {}

    /**
     * A request or a response.
     *
     * @param mapped where the request was seen to come from; null in the request itself
     */
    public record Binding(Bytes transaction, @Nullable PeerAddress mapped) {
        public Binding answer(PeerAddress source) {
            return new Binding(transaction, source);
        }

        public ByteBuffer encode() {
            int valueBytes = mapped == null ? 0 : Integer.BYTES + mapped.ip().length();
            int bodyBytes = mapped == null ? 0 : Integer.BYTES + valueBytes;
            ByteBuffer message = ByteBuffer.allocate(HEADER_BYTES + bodyBytes)
                    .putShort(mapped == null ? BINDING_REQUEST : BINDING_SUCCESS)
                    .putShort((short) bodyBytes)
                    .putInt(MAGIC_COOKIE)
                    .put(transaction.buffer());
            if (mapped != null) {
                PeerAddress masked = mask(mapped, transaction);
                message.putShort(XOR_MAPPED_ADDRESS)
                        .putShort((short) valueBytes)
                        .putShort(mapped.isIpv6() ? IPV6_FAMILY : IPV4_FAMILY)
                        .putShort((short) masked.port())
                        .put(masked.ip().buffer());
            }
            return message.flip();
        }
    }

    /** Tells STUN from QUIC and from the UDP tracker's protocol, which share its ports. It consumes nothing. */
    public static boolean isStun(ByteBuffer datagram) {
        return datagram.remaining() >= 2 * Integer.BYTES
                && (datagram.get(datagram.position()) & 0xc0) == 0
                && datagram.getInt(datagram.position() + Integer.BYTES) == MAGIC_COOKIE;
    }

    /**
     * Throws {@link FormatException} for anything but a well-formed binding request or success response. That includes
     * a request with an attribute that a server must understand, such as CHANGE-REQUEST, since to ignore it would
     * mislead the client.
     */
    public static Binding read(ByteBuffer datagram) {
        if (!isStun(datagram) || datagram.remaining() < HEADER_BYTES) {
            throw new FormatException("not a STUN message");
        }
        short type = datagram.getShort();
        int bodyBytes = Short.toUnsignedInt(datagram.getShort());
        datagram.getInt();
        Bytes transaction = Bytes.read(datagram, TRANSACTION_BYTES);
        if (bodyBytes != datagram.remaining() || bodyBytes % Integer.BYTES != 0) {
            throw new FormatException("a STUN message has the wrong length");
        }
        PeerAddress mapped = null;
        while (datagram.hasRemaining()) {
            // The types from 0x8000 on, which are negative here, may be ignored.
            short attribute = datagram.getShort();
            int length = Short.toUnsignedInt(datagram.getShort());
            Bytes value = Bytes.read(datagram, length + (-length & 3)).slice(0, length);
            if (type == BINDING_REQUEST && attribute >= 0) {
                throw new FormatException("a STUN request has an attribute that is not supported");
            }
            mapped = attribute == XOR_MAPPED_ADDRESS && mapped == null ? mask(addressIn(value), transaction) : mapped;
        }
        if (type != (mapped == null ? BINDING_REQUEST : BINDING_SUCCESS)) {
            throw new FormatException("a STUN message is neither a binding request nor an answer to one");
        }
        return new Binding(transaction, mapped);
    }

    private static PeerAddress addressIn(Bytes value) {
        ByteBuffer fields = value.buffer();
        ByteBuffer head = Bytes.read(fields, Integer.BYTES).buffer();
        int family = head.getShort() & 0xff;
        PeerAddress address =
                PeerAddress.ofSocket(Bytes.read(fields, fields.remaining()), Short.toUnsignedInt(head.getShort()));
        if (family != (address.isIpv6() ? IPV6_FAMILY : IPV4_FAMILY)) {
            throw new FormatException("a STUN address does not fit its family");
        }
        return address;
    }

    /** Applying it twice gives the address back. The mask keeps routers from rewriting the address in the payload. */
    private static PeerAddress mask(PeerAddress address, Bytes transaction) {
        ByteBuffer mask = ByteBuffer.allocate(PeerAddress.IPV6_LENGTH)
                .putInt(MAGIC_COOKIE)
                .put(transaction.buffer());
        byte[] ip = address.ip().toArray();
        for (int i = 0; i < ip.length; i++) {
            ip[i] ^= mask.get(i);
        }
        return PeerAddress.ofSocket(Bytes.adopt(ip), address.port() ^ (MAGIC_COOKIE >>> Short.SIZE));
    }
}
