package dev.headwater.swarm.tracker;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.random.SeededRandom;

/** A BitTorrent peer id: 20 bytes that a peer chooses for itself. */
public record PeerId(Bytes bytes) {
    public static final int LENGTH = 20;
    private static final String CLIENT_PREFIX = "-HW0100-";
    private static final String ALPHABET = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

    public PeerId {
        if (bytes.length() != LENGTH) {
            throw new FormatException("a peer id has " + LENGTH + " bytes, not " + bytes.length());
        }
    }

    public static PeerId generate(SeededRandom random) {
        StringBuilder id = new StringBuilder(CLIENT_PREFIX);
        while (id.length() < LENGTH) {
            id.append(ALPHABET.charAt(random.nextInt(ALPHABET.length())));
        }
        return new PeerId(Bytes.utf8(id.toString()));
    }
}
