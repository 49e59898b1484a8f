package dev.headwater.agent.internal.traversal;

import dev.headwater.swarm.format.Bytes;
import java.security.SecureRandom;

/** Bytes that nobody else can guess. */
final class Nonces {
    private static final SecureRandom RANDOM = new SecureRandom();

    private Nonces() {}

    static Bytes of(int length) {
        byte[] bytes = new byte[length];
        RANDOM.nextBytes(bytes);
        return Bytes.adopt(bytes);
    }
}
