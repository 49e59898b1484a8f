package dev.headwater.swarm.bencode;

import dev.headwater.swarm.format.Bytes;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Writes canonical bencode: a whole {@link Bencode}, or a dictionary whose keys the caller gives in sorted order. */
public final class BencodeWriter {
    private byte[] output = new byte[512];
    private int length;

    static Bytes encode(Bencode value) {
        BencodeWriter writer = new BencodeWriter();
        writer.value(value);
        return writer.written();
    }

    public BencodeWriter beginDictionary() {
        return ascii("d");
    }

    /** Writes one entry of a dictionary. The key must be ASCII, as for the other {@code entry} method. */
    public BencodeWriter entry(String key, long value) {
        return key(key).number(value);
    }

    public BencodeWriter entry(String key, Bytes value) {
        return key(key).string(value);
    }

    public BencodeWriter end() {
        return ascii("e");
    }

    public Bytes written() {
        return Bytes.read(ByteBuffer.wrap(output), length);
    }

    private void value(Bencode value) {
        if (value instanceof Bencode.Int number) {
            number(number.value());
        } else if (value instanceof Bencode.Text text) {
            string(text.value());
        } else if (value instanceof Bencode.Items items) {
            ascii("l");
            items.values().forEach(this::value);
            end();
        } else {
            beginDictionary();
            value.asDictionary().forEach((key, entry) -> string(key).value(entry));
            end();
        }
    }

    private BencodeWriter key(String key) {
        return ascii(Integer.toString(key.length())).ascii(":").ascii(key);
    }

    private BencodeWriter number(long value) {
        return ascii("i").ascii(Long.toString(value)).end();
    }

    private BencodeWriter string(Bytes bytes) {
        ascii(Integer.toString(bytes.length())).ascii(":").makeRoom(bytes.length());
        bytes.copyTo(0, output, length, bytes.length());
        length += bytes.length();
        return this;
    }

    private BencodeWriter ascii(String text) {
        makeRoom(text.length());
        for (int i = 0; i < text.length(); i++) {
            output[length++] = (byte) text.charAt(i);
        }
        return this;
    }

    private void makeRoom(int more) {
        if (length + more > output.length) {
            output = Arrays.copyOf(output, Math.max(length + more, 2 * output.length));
        }
    }
}
