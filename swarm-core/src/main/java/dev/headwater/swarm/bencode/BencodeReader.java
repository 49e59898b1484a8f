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
 * of order are accepted, because stock clients send them; a repeated key is not, because it is ambiguous.
 */
final class BencodeReader {
    static final int MAX_DEPTH = 32;

    private final ByteBuffer input;

    BencodeReader(Bytes encoded) {
        this.input = encoded.buffer();
    }

    Bencode readAll() {
        Bencode value = value(1);
        if (input.hasRemaining()) {
            throw syntaxError("bytes follow the value");
        }
        return value;
    }

    private Bencode value(int depth) {
        if (depth > MAX_DEPTH) {
            throw syntaxError("values nest more than " + MAX_DEPTH + " deep");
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
                    throw syntaxError("a key is repeated");
                }
            }
            return new Dictionary(entries);
        }
        return new Bencode.Text(string());
    }

    private Bytes string() {
        long length = numberUpTo(':');
        if (length < 0 || length > input.remaining()) {
            throw syntaxError("a string of " + length + " bytes does not fit");
        }
        return Bytes.read(input, (int) length);
    }

    private long numberUpTo(char end) {
        boolean negative = skip('-');
        int start = input.position();
        // The number is accumulated as a negative one, since Long.MIN_VALUE has no positive counterpart.
        long number = 0;
        while (!skip(end)) {
            int digit = input.get() - '0';
            if (digit < 0 || digit > 9 || number < (Long.MIN_VALUE + digit) / 10) {
                throw syntaxError("expected a 64-bit number");
            }
            if (number == 0 && (input.position() > start + 1 || (negative && digit == 0))) {
                throw syntaxError("a number has a needless sign or zero");
            }
            number = number * 10 - digit;
        }
        if (input.position() == start + 1 || (!negative && number == Long.MIN_VALUE)) {
            throw syntaxError("expected a 64-bit number");
        }
        return negative ? number : -number;
    }

    private boolean skip(char expected) {
        if (!input.hasRemaining()) {
            throw syntaxError("the input ends early");
        }
        if (input.get(input.position()) != expected) {
            return false;
        }
        input.get();
        return true;
    }

    private FormatException syntaxError(String cause) {
        return new FormatException("bad bencode at byte " + input.position() + ": " + cause);
    }
}
