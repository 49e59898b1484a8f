package dev.headwater.swarm.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An immutable string of bytes, equal by content and ordered as unsigned. */
public final class Bytes implements Comparable<Bytes> {
    private static final String HEX_DIGITS = "0123456789abcdef";

    private final byte[] content;

    private Bytes(byte[] content) {
        this.content = content;
    }

    public static Bytes copyOf(byte[] content) {
        return new Bytes(content.clone());
    }

    /** Takes the array over without a copy; the caller must not change it afterwards. */
    public static Bytes adopt(byte[] content) {
        return new Bytes(content);
    }

    /**
     * Encodes text as UTF-8. ASCII is copied directly, here and in {@link #text}, because under TeaVM each use of a
     * charset sets up a whole encoder.
     */
    public static Bytes utf8(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) > 0x7f) {
                return new Bytes(text.getBytes(UTF_8));
            }
        }
        return fromCodePoints(text);
    }

    /** Reads text in which each byte is one code point, as in WebTorrent's signalling. */
    public static Bytes fromCodePoints(String text) {
        byte[] content = new byte[text.length()];
        for (int i = 0; i < content.length; i++) {
            if (text.charAt(i) > 0xff) {
                throw new FormatException("a code point above 255 stands for no byte");
            }
            content[i] = (byte) text.charAt(i);
        }
        return new Bytes(content);
    }

    /** Consumes {@code length} bytes of the buffer. */
    public static Bytes read(ByteBuffer from, int length) {
        if (length < 0 || length > from.remaining()) {
            throw new FormatException("expected " + length + " bytes, but " + from.remaining() + " are left");
        }
        byte[] content = new byte[length];
        from.get(content);
        return new Bytes(content);
    }

    public static Bytes fromHex(String hex) {
        if (hex.length() % 2 != 0) {
            throw new FormatException("hexadecimal text needs an even number of digits");
        }
        byte[] content = new byte[hex.length() / 2];
        for (int i = 0; i < content.length; i++) {
            int value = hexPair(hex.charAt(2 * i), hex.charAt(2 * i + 1));
            if (value < 0) {
                throw new FormatException("not hexadecimal at position " + 2 * i);
            }
            content[i] = (byte) value;
        }
        return new Bytes(content);
    }

    /** The byte that two hexadecimal digits spell, or -1 if either is not a digit. */
    static int hexPair(int high, int low) {
        int highValue = hexDigit(high);
        int lowValue = hexDigit(low);
        return highValue < 0 || lowValue < 0 ? -1 : highValue << 4 | lowValue;
    }

    /** {@code Character.digit} would bring Unicode's tables into the browser module. */
    private static int hexDigit(int digit) {
        return HEX_DIGITS.indexOf(digit >= 'A' && digit <= 'F' ? digit - 'A' + 'a' : digit);
    }

    public int length() {
        return content.length;
    }

    /** The byte at {@code index}, from 0 to 255. */
    public int at(int index) {
        return content[index] & 0xff;
    }

    public Bytes slice(int from, int length) {
        Objects.checkFromIndexSize(from, length, content.length);
        // Under TeaVM a ByteBuffer copies in bulk, whereas Arrays copies byte by byte.
        return length == content.length ? this : read(ByteBuffer.wrap(content, from, length), length);
    }

    public void copyTo(int from, byte[] target, int at, int length) {
        ByteBuffer.wrap(target, at, length).put(content, from, length);
    }

    public byte[] toArray() {
        return content.clone();
    }

    /** A read-only view, without a copy. */
    public ByteBuffer buffer() {
        return ByteBuffer.wrap(content).asReadOnlyBuffer();
    }

    /**
     * Passes the array itself to code that would have to copy a read-only buffer. That code must neither change nor
     * keep it.
     */
    public void lendTo(Consumer<byte[]> reader) {
        reader.accept(content);
    }

    /** The bytes read as UTF-8. */
    public String text() {
        for (byte value : content) {
            if (value < 0) {
                return new String(content, UTF_8);
            }
        }
        return codePoints();
    }

    /** Each byte as one code point. */
    public String codePoints() {
        char[] text = new char[content.length];
        for (int i = 0; i < text.length; i++) {
            text[i] = (char) at(i);
        }
        return new String(text);
    }

    public String hex() {
        StringBuilder hex = new StringBuilder(content.length * 2);
        for (byte value : content) {
            hex.append(HEX_DIGITS.charAt(value >> 4 & 15)).append(HEX_DIGITS.charAt(value & 15));
        }
        return hex.toString();
    }

    @Override
    public int compareTo(Bytes other) {
        for (int i = 0; i < Math.min(length(), other.length()); i++) {
            if (at(i) != other.at(i)) {
                return at(i) - other.at(i);
            }
        }
        return length() - other.length();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Bytes bytes && Arrays.equals(content, bytes.content);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(content);
    }

    @Override
    public String toString() {
        return content.length <= 32 ? hex() : content.length + " bytes";
    }
}
