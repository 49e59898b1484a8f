package dev.headwater.swarm.title;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import org.jspecify.annotations.Nullable;

/** The SHA-1 of a torrent's info dictionary, which names its swarm. */
public record InfoHash(Bytes bytes) {
    public static final int LENGTH = 20;

    public InfoHash {
        if (bytes.length() != LENGTH) {
            throw new FormatException("an info hash has " + LENGTH + " bytes, not " + bytes.length());
        }
    }

    public static InfoHash fromHex(String hex) {
        return new InfoHash(Bytes.fromHex(hex));
    }

    /** Four of the bytes are enough, since SHA-1 already spreads them evenly. */
    @Override
    public int hashCode() {
        return bytes.at(0) << 24 | bytes.at(1) << 16 | bytes.at(18) << 8 | bytes.at(19);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof InfoHash hash && bytes.equals(hash.bytes);
    }

    @Override
    public String toString() {
        return bytes.hex();
    }
}
