package dev.headwater.server.api;

import dev.headwater.backplane.tokens.TokenKey;
import java.time.Instant;

/** A key that signs viewers' tokens, as the API shows it. */
public record KeyView(String id, String secret, Instant createdAt) {

    /** A viewer's token, and when it expires. */
    public record Token(String token, Instant expiresAt) {}

    static KeyView of(TokenKey key) {
        return new KeyView(key.id(), key.secret(), key.createdAt());
    }
}
