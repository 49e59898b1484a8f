package dev.headwater.swarm.bencode;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.swarm.format.Bytes;
import java.io.ByteArrayOutputStream;

/** Writes canonical bencode. */
final class BencodeWriter {
    private final ByteArrayOutputStream output = new ByteArrayOutputStream();

    private BencodeWriter() {}

    static Bytes encode(Bencode value) {
        BencodeWriter writer = new BencodeWriter();
        writer.value(value);
        return Bytes.adopt(writer.output.toByteArray());
    }

    private void value(Bencode value) {
        if (value instanceof Bencode.Int number) {
            ascii("i" + number.value() + "e");
        } else if (value instanceof Bencode.Text text) {
            string(text.value());
        } else if (value instanceof Bencode.Items items) {
            ascii("l");
            items.values().forEach(this::value);
            ascii("e");
        } else {
            ascii("d");
            value.asDictionary().forEach((key, entry) -> {
                string(key);
                value(entry);
            });
            ascii("e");
        }
    }

    private void string(Bytes bytes) {
        ascii(bytes.length() + ":");
        output.write(bytes.toArray(), 0, bytes.length());
    }

    private void ascii(String text) {
        output.write(text.getBytes(UTF_8), 0, text.length());
    }
}
