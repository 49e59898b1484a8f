package dev.headwater.swarm.bencode;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import java.util.List;
import java.util.function.IntFunction;

/** A bencoded value. */
public sealed interface Bencode permits Bencode.Int, Bencode.Text, Bencode.Items, Dictionary {
    record Int(long value) implements Bencode {}

    record Text(Bytes value) implements Bencode {}

    record Items(List<Bencode> values) implements Bencode {
        public Items {
            values = values instanceof ComputedList ? values : List.copyOf(values);
        }

        /**
         * Makes a list whose items are computed as they are read, for one too long to hold as objects. The function
         * must always give the same item for an index.
         */
        public static Items computed(int size, IntFunction<Bencode> items) {
            return new Items(new ComputedList(size, items));
        }
    }

    static Text text(String text) {
        return new Text(Bytes.utf8(text));
    }

    /** Reads one value that fills the whole input. */
    static Bencode decode(Bytes encoded) {
        return new BencodeReader(encoded).readAll();
    }

    /** The canonical encoding, which info hashes depend on. */
    default Bytes encode() {
        return BencodeWriter.encode(this);
    }

    default Dictionary asDictionary() {
        if (this instanceof Dictionary dictionary) {
            return dictionary;
        }
        throw new FormatException("expected a bencoded dictionary");
    }

    default Bytes asBytes() {
        if (this instanceof Text text) {
            return text.value();
        }
        throw new FormatException("expected a bencoded string");
    }

    default long asLong() {
        if (this instanceof Int number) {
            return number.value();
        }
        throw new FormatException("expected a bencoded integer");
    }
}
