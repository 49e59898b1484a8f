package dev.headwater.swarm.tracker;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.random.SeededRandom;

/** A BitTorrent peer id: 20 bytes that a peer chooses for itself. */
public record PeerId(Bytes bytes) {
    public static final int LENGTH = 20;
    private static final String CLIENT_PREFIX = "-HW0100-";
    private static final Bytes KEYED_PREFIX = Bytes.utf8("-HW0200-");
    private static final String ALPHABET = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

    public PeerId {
        if (bytes.length() != LENGTH) {
            throw new FormatException("a peer id has " + LENGTH + " bytes, not " + bytes.length());
        }
    }

    /** The id of an agent that encrypts its links. The rest of it is the start of a hash of the agent's public key. */
    public static PeerId ofKeyHash(Bytes hash) {
        byte[] id = new byte[LENGTH];
        KEYED_PREFIX.copyTo(0, id, 0, KEYED_PREFIX.length());
        hash.copyTo(0, id, KEYED_PREFIX.length(), LENGTH - KEYED_PREFIX.length());
        return new PeerId(Bytes.adopt(id));
    }

    /** Whether the id has the form that {@link #ofKeyHash} gives. */
    public boolean namesAKey() {
        return bytes.slice(0, KEYED_PREFIX.length()).equals(KEYED_PREFIX);
    }

    public static PeerId generate(SeededRandom random) {
        StringBuilder id = new StringBuilder(CLIENT_PREFIX);
        while (id.length() < LENGTH) {
            id.append(ALPHABET.charAt(random.nextInt(ALPHABET.length())));
        }
        return new PeerId(Bytes.utf8(id.toString()));
    }
}
