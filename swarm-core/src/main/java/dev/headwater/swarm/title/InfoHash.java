package dev.headwater.swarm.title;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;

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

    @Override
    public String toString() {
        return bytes.hex();
    }
}
