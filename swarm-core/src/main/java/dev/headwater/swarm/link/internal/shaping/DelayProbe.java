package dev.headwater.swarm.link.internal.shaping;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.wire.WireMessage;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;

/**
 * A probe of the one-way delay to a neighbour, or its echo. Times are microseconds on each peer's own clock, cut to 32
 * bits, so only their differences have a meaning. Encrypted links carry it as an extension message with a fixed number.
 *
 * @param receivedAt when the probe reached the neighbour; 0 in the probe itself
 */
record DelayProbe(Type type, int sentAt, int receivedAt) {
    private static final int EXTENSION = 200;
    private static final int BYTES = 1 + 2 * Integer.BYTES;
    private static final List<Type> BY_CODE = List.of(Type.PROBE, Type.ECHO, Type.ECHO_WHILE_BUSY);

    enum Type {
        PROBE,
        ECHO,
        /** The neighbour's downlink was busy, so a queue may have been there instead. */
        ECHO_WHILE_BUSY
    }

    /** Empty for any other message. Throws {@link FormatException} for a malformed probe. */
    static Optional<DelayProbe> in(WireMessage message) {
        if (!(message instanceof WireMessage.Extended extended) || extended.extension() != EXTENSION) {
            return Optional.empty();
        }
        ByteBuffer fields = Bytes.read(extended.payload().buffer(), BYTES).buffer();
        int code = Byte.toUnsignedInt(fields.get());
        if (code >= BY_CODE.size()) {
            throw new FormatException("a delay probe is of an unknown type");
        }
        return Optional.of(new DelayProbe(BY_CODE.get(code), fields.getInt(), fields.getInt()));
    }

    WireMessage toMessage() {
        ByteBuffer fields = ByteBuffer.allocate(BYTES)
                .put((byte) BY_CODE.indexOf(type))
                .putInt(sentAt)
                .putInt(receivedAt);
        return new WireMessage.Extended(EXTENSION, Bytes.adopt(fields.array()));
    }
}
