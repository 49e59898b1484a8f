package dev.headwater.server.media.internal.mp4;

import dev.headwater.swarm.format.FormatException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** An MP4 box (ISO/IEC 14496-12) that is in memory. Reading past its end throws {@link BufferUnderflowException}. */
final class Box {
    static final int MAX_HEADER_BYTES = 16;

    private final String type;
    private final ByteBuffer body;

    Box(String type, ByteBuffer body) {
        this.type = type;
        this.body = body;
    }

    /** A box's type and size. The total length includes the header. */
    record Header(String type, int headerLength, long totalLength) {
        /**
         * Consumes a header. {@code room} is the number of bytes from its start to the end of the parent box or the
         * file.
         */
        static Header read(ByteBuffer from, long room) {
            if (from.remaining() < 8) {
                throw new FormatException("it is cut off in the header of a box");
            }
            long declared = Integer.toUnsignedLong(from.getInt());
            String type = readType(from);
            int headerLength = declared == 1 ? MAX_HEADER_BYTES : 8;
            long length = declared == 1 ? from.getLong() : declared == 0 ? room : declared;
            if (length < headerLength) {
                throw new FormatException("its '" + type + "' box has an impossible size");
            }
            if (length > room) {
                throw new FormatException(
                        "it is cut off: its '" + type + "' box needs " + length + " bytes, and " + room + " are left");
            }
            return new Header(type, headerLength, length);
        }

        /** A byte that is not printable becomes '?', since the type may be quoted in a message. */
        private static String readType(ByteBuffer from) {
            char[] type = new char[4];
            for (int i = 0; i < type.length; i++) {
                byte letter = from.get();
                type[i] = letter >= ' ' && letter <= '~' ? (char) letter : '?';
            }
            return new String(type);
        }
    }

    /** Visits the children of one type and keeps none, since a box may have millions. */
    void forEachChild(String wanted, Consumer<Box> visitor) {
        ByteBuffer rest = body.duplicate().rewind();
        // QuickTime may end a list of boxes with four zero bytes.
        while (rest.remaining() >= 8) {
            Header header = Header.read(rest, rest.remaining());
            int length = (int) header.totalLength() - header.headerLength();
            if (header.type().equals(wanted)) {
                visitor.accept(new Box(wanted, rest.slice(rest.position(), length)));
            }
            rest.position(rest.position() + length);
        }
    }

    Optional<Box> find(String wanted) {
        List<Box> first = new ArrayList<>();
        forEachChild(wanted, child -> {
            if (first.isEmpty()) {
                first.add(child);
            }
        });
        return first.stream().findFirst();
    }

    Box child(String wanted) {
        return find(wanted)
                .orElseThrow(() -> new FormatException("its '" + type + "' box has no '" + wanted + "' box"));
    }

    /** Consumes a full box's version and flags, and returns the version. */
    int version() {
        return body.getInt() >>> 24;
    }

    /** Consumes a full box's version and flags, and returns the flags. */
    int flags() {
        return body.getInt() & 0xffffff;
    }

    long u32() {
        return Integer.toUnsignedLong(body.getInt());
    }

    int s32() {
        return body.getInt();
    }

    int u8() {
        return Byte.toUnsignedInt(body.get());
    }

    long u64() {
        long value = body.getLong();
        if (value < 0) {
            throw new FormatException("its '" + type + "' box has a number of 2^63 or more");
        }
        return value;
    }

    long s64() {
        return body.getLong();
    }

    int u16() {
        return Short.toUnsignedInt(body.getShort());
    }

    /** The bytes that have not been consumed. */
    ByteBuffer rest() {
        return body.slice();
    }

    Box skip(int bytes) {
        body.get(new byte[bytes]);
        return this;
    }
}
