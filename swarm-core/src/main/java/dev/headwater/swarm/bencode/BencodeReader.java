package dev.headwater.swarm.bencode;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Reads untrusted bencode. Nothing is allocated from a declared length before the bytes are seen to be there. Keys out
 * of order are accepted, because stock clients send them; a repeated key is not, because it has no one meaning.
 */
final class BencodeReader {
    static final int MAX_DEPTH = 32;
    private static final int MAX_NUMBER_LENGTH = 20;

    private final ByteBuffer input;

    BencodeReader(Bytes encoded) {
        this.input = encoded.buffer();
    }

    Bencode readAll() {
        Bencode value = value(1);
        if (input.hasRemaining()) {
            throw fault("bytes follow the value");
        }
        return value;
    }

    private Bencode value(int depth) {
        if (depth > MAX_DEPTH) {
            throw fault("values nest more than " + MAX_DEPTH + " deep");
        }
        if (skip('i')) {
            return new Bencode.Int(numberUpTo('e'));
        }
        if (skip('l')) {
            List<Bencode> values = new ArrayList<>();
            while (!skip('e')) {
                values.add(value(depth + 1));
            }
            return new Bencode.Items(values);
        }
        if (skip('d')) {
            SortedMap<Bytes, Bencode> entries = new TreeMap<>();
            while (!skip('e')) {
                if (entries.put(string(), value(depth + 1)) != null) {
                    throw fault("a key is repeated");
                }
            }
            return new Dictionary(entries);
        }
        return new Bencode.Text(string());
    }

    private Bytes string() {
        long length = numberUpTo(':');
        if (length < 0 || length > input.remaining()) {
            throw fault("a string of " + length + " bytes does not fit");
        }
        return Bytes.read(input, (int) length);
    }

    private long numberUpTo(char end) {
        StringBuilder digits = new StringBuilder();
        while (!skip(end) && digits.length() <= MAX_NUMBER_LENGTH) {
            digits.append((char) input.get());
        }
        long number;
        try {
            number = Long.parseLong(digits.toString());
        } catch (NumberFormatException e) {
            throw fault("expected a 64-bit number");
        }
        if (!Long.toString(number).contentEquals(digits)) {
            throw fault("a number has a needless sign or zero");
        }
        return number;
    }

    private boolean skip(char expected) {
        if (!input.hasRemaining()) {
            throw fault("the input ends early");
        }
        if (input.get(input.position()) != expected) {
            return false;
        }
        input.get();
        return true;
    }

    private FormatException fault(String cause) {
        return new FormatException("bad bencode at byte " + input.position() + ": " + cause);
    }
}
