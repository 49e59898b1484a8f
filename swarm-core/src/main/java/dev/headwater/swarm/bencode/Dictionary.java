package dev.headwater.swarm.bencode;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;

/** A bencoded dictionary, with getters that name the key when it is absent or of the wrong kind. */
public record Dictionary(SortedMap<Bytes, Bencode> entries) implements Bencode {
    private static final String VERSION = "version";

    public Dictionary {
        entries = new TreeMap<>(entries);
    }

    /**
     * An unmodifiable view. TeaVM lacks it, so code that runs in a tab uses {@link #size} or {@link #forEach} instead.
     */
    @Override
    public SortedMap<Bytes, Bencode> entries() {
        return Collections.unmodifiableSortedMap(entries);
    }

    public int size() {
        return entries.size();
    }

    /** Visits the entries in the order of their keys. */
    public void forEach(BiConsumer<Bytes, Bencode> action) {
        entries.forEach(action);
    }

    public static Builder builder() {
        return new Builder();
    }

    /** Starts a document of one of Headwater's own formats, each of which carries its version. */
    public static Builder versioned(int version) {
        return builder().put(VERSION, version);
    }

    public static Dictionary decode(Bytes encoded) {
        return Bencode.decode(encoded).asDictionary();
    }

    public Dictionary requireVersion(String format, int supported) {
        long version = number(VERSION, 0, Long.MAX_VALUE);
        if (version != supported) {
            throw new FormatException(
                    "the " + format + " has version " + version + ", and this build reads version " + supported);
        }
        return this;
    }

    public boolean has(String key) {
        return entries.containsKey(Bytes.utf8(key));
    }

    public long number(String key, long least, long greatest) {
        if (get(key) instanceof Int number && number.value() >= least && number.value() <= greatest) {
            return number.value();
        }
        throw new FormatException("'" + key + "' must be a number from " + least + " to " + greatest);
    }

    public int integer(String key, int least, int greatest) {
        return (int) number(key, least, greatest);
    }

    public Bytes bytes(String key) {
        if (get(key) instanceof Text text) {
            return text.value();
        }
        throw new FormatException("'" + key + "' must be a string");
    }

    public String text(String key) {
        return bytes(key).text();
    }

    public List<Bencode> list(String key) {
        if (get(key) instanceof Items items) {
            return items.values();
        }
        throw new FormatException("'" + key + "' must be a list");
    }

    public Dictionary dictionary(String key) {
        if (get(key) instanceof Dictionary dictionary) {
            return dictionary;
        }
        throw new FormatException("'" + key + "' must be a dictionary");
    }

    private Bencode get(String key) {
        Bencode value = entries.get(Bytes.utf8(key));
        if (value == null) {
            throw new FormatException("'" + key + "' is absent");
        }
        return value;
    }

    /** Collects entries in any order. */
    public static final class Builder {
        private final SortedMap<Bytes, Bencode> entries = new TreeMap<>();

        private Builder() {}

        public Builder put(Bytes key, Bencode value) {
            entries.put(key, value);
            return this;
        }

        public Builder put(String key, Bencode value) {
            return put(Bytes.utf8(key), value);
        }

        public Builder put(String key, long value) {
            return put(key, new Int(value));
        }

        public Builder put(String key, Bytes value) {
            return put(key, new Text(value));
        }

        public Builder put(String key, String value) {
            return put(key, Bencode.text(value));
        }

        public Builder put(String key, List<? extends Bencode> values) {
            return put(key, new Items(List.copyOf(values)));
        }

        public Dictionary build() {
            return new Dictionary(entries);
        }
    }
}
