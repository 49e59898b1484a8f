package dev.headwater.swarm.wire;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.wire.WireMessage.Flag;
import java.nio.ByteBuffer;
import java.util.Optional;

/** Encodes and decodes {@link WireMessage}s. A frame has four bytes of length, one byte of type, and the payload. */
public final class WireCodec {
    /** Large enough for the bitfield of the largest title. */
    public static final int MAX_MESSAGE_LENGTH = PieceLayout.MAX_PIECES / 8 + 1024;

    private static final int CHOKE = 0;
    private static final int UNCHOKE = 1;
    private static final int INTERESTED = 2;
    private static final int NOT_INTERESTED = 3;
    private static final int HAVE = 4;
    private static final int BITFIELD = 5;
    private static final int REQUEST = 6;
    private static final int DATA = 7;
    private static final int CANCEL = 8;
    private static final int HAVE_ALL = 14;
    private static final int HAVE_NONE = 15;
    private static final int REJECT = 16;
    private static final int EXTENDED = 20;

    private WireCodec() {}

    /** Consumes one message, or nothing while it is incomplete. */
    public static Optional<WireMessage> read(ByteBuffer input) {
        if (input.remaining() < Integer.BYTES) {
            return Optional.empty();
        }
        int length = input.getInt(input.position());
        if (length < 0 || length > MAX_MESSAGE_LENGTH) {
            throw new FormatException("a peer message is longer than " + MAX_MESSAGE_LENGTH + " bytes");
        }
        if (input.remaining() < Integer.BYTES + length) {
            return Optional.empty();
        }
        int start = input.position() + Integer.BYTES;
        ByteBuffer body = input.duplicate().position(start).limit(start + length);
        input.position(start + length);
        return Optional.of(length == 0 ? Flag.KEEP_ALIVE : decode(body.get() & 0xff, body));
    }

    private static WireMessage decode(int type, ByteBuffer body) {
        WireMessage message = switch (type) {
            case CHOKE -> Flag.CHOKE;
            case UNCHOKE -> Flag.UNCHOKE;
            case INTERESTED -> Flag.INTERESTED;
            case NOT_INTERESTED -> Flag.NOT_INTERESTED;
            case HAVE_ALL -> Flag.HAVE_ALL;
            case HAVE_NONE -> Flag.HAVE_NONE;
            case HAVE -> new WireMessage.Have(number(body));
            case BITFIELD -> new WireMessage.Bitfield(rest(body));
            case REQUEST -> new WireMessage.Request(block(body));
            case CANCEL -> new WireMessage.Cancel(block(body));
            case REJECT -> new WireMessage.Reject(block(body));
            case DATA -> new WireMessage.Data(number(body), number(body), rest(body));
            case EXTENDED -> new WireMessage.Extended(Bytes.read(body, 1).at(0), rest(body));
            default -> new WireMessage.Other(type, rest(body));
        };
        if (body.hasRemaining()) {
            throw new FormatException("a peer message of type " + type + " is too long");
        }
        return message;
    }

    private static Block block(ByteBuffer body) {
        return new Block(number(body), number(body), number(body));
    }

    private static int number(ByteBuffer body) {
        int number = body.remaining() < Integer.BYTES ? -1 : body.getInt();
        if (number < 0) {
            throw new FormatException("a peer message is cut off, or has a number of 2^31 or more");
        }
        return number;
    }

    private static Bytes rest(ByteBuffer body) {
        return Bytes.read(body, body.remaining());
    }

    public static ByteBuffer encode(WireMessage message) {
        return write(message).flip();
    }

    /** The bytes that come before a block's content, for a sender that writes the content itself without copying it. */
    public static ByteBuffer headOf(WireMessage.Data data) {
        int length = 1 + 2 * Integer.BYTES;
        return ByteBuffer.allocate(Integer.BYTES + length)
                .putInt(length + data.content().length())
                .put((byte) DATA)
                .putInt(data.piece())
                .putInt(data.offset())
                .flip();
    }

    private static ByteBuffer write(WireMessage message) {
        if (message instanceof Flag flag) {
            return write(flag);
        } else if (message instanceof WireMessage.Have have) {
            return frame(HAVE, Integer.BYTES).putInt(have.piece());
        } else if (message instanceof WireMessage.Bitfield bitfield) {
            return frame(BITFIELD, bitfield.bits().length()).put(bitfield.bits().buffer());
        } else if (message instanceof WireMessage.Request request) {
            return frame(REQUEST, request.block());
        } else if (message instanceof WireMessage.Cancel cancel) {
            return frame(CANCEL, cancel.block());
        } else if (message instanceof WireMessage.Reject reject) {
            return frame(REJECT, reject.block());
        } else if (message instanceof WireMessage.Data data) {
            ByteBuffer head = headOf(data);
            return ByteBuffer.allocate(head.remaining() + data.content().length())
                    .put(head)
                    .put(data.content().buffer());
        } else if (message instanceof WireMessage.Extended extended) {
            return frame(EXTENDED, 1 + extended.payload().length())
                    .put((byte) extended.extension())
                    .put(extended.payload().buffer());
        }
        WireMessage.Other other = (WireMessage.Other) message;
        return frame(other.type(), other.payload().length()).put(other.payload().buffer());
    }

    private static ByteBuffer write(Flag flag) {
        return switch (flag) {
            case KEEP_ALIVE -> ByteBuffer.allocate(Integer.BYTES).putInt(0);
            case CHOKE -> frame(CHOKE, 0);
            case UNCHOKE -> frame(UNCHOKE, 0);
            case INTERESTED -> frame(INTERESTED, 0);
            case NOT_INTERESTED -> frame(NOT_INTERESTED, 0);
            case HAVE_ALL -> frame(HAVE_ALL, 0);
            case HAVE_NONE -> frame(HAVE_NONE, 0);
        };
    }

    private static ByteBuffer frame(int type, Block block) {
        return frame(type, 3 * Integer.BYTES)
                .putInt(block.piece())
                .putInt(block.offset())
                .putInt(block.length());
    }

    private static ByteBuffer frame(int type, int payloadLength) {
        return ByteBuffer.allocate(Integer.BYTES + 1 + payloadLength)
                .putInt(1 + payloadLength)
                .put((byte) type);
    }
}
