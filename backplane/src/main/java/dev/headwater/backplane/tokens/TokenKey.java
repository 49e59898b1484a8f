package dev.headwater.backplane.tokens;

import dev.headwater.swarm.format.Bytes;
import java.security.SecureRandom;
import java.time.Instant;

/**
 * A key that signs viewers' tokens. The HMAC key is the secret's text itself, and not the bytes that its hex digits
 * stand for.
 */
public record TokenKey(String id, String secret, Instant createdAt) {

    public static TokenKey generate(Instant now) {
        return new TokenKey(randomHex(4), randomHex(32), now);
    }

    private static String randomHex(int bytes) {
        byte[] random = new byte[bytes];
        new SecureRandom().nextBytes(random);
        return Bytes.adopt(random).hex();
    }

    @Override
    public String toString() {
        return "key " + id;
    }
}
