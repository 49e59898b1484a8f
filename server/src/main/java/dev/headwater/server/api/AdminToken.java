package dev.headwater.server.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.swarm.format.FormatException;
import java.security.MessageDigest;
import org.jspecify.annotations.Nullable;

/**
 * The admin's bearer token, which allows writes and the reading of viewers' statistics. {@link #toString} hides it, so
 * that it cannot reach a log by accident.
 */
public final class AdminToken {
    private final String secret;

    public AdminToken(String secret) {
        this.secret = secret.strip();
        if (!this.secret.matches("[!-~]+")) {
            throw new FormatException("the admin token must be made of ASCII letters, digits and punctuation");
        }
    }

    public String reveal() {
        return secret;
    }

    /** Checks an Authorization header, in constant time so that the timing reveals nothing of the secret. */
    boolean matchesHeader(@Nullable String authorization) {
        String[] parts =
                authorization == null ? new String[0] : authorization.strip().split(" +", 2);
        return parts.length == 2
                && parts[0].equalsIgnoreCase("Bearer")
                && MessageDigest.isEqual(parts[1].getBytes(UTF_8), secret.getBytes(UTF_8));
    }

    @Override
    public String toString() {
        return "(hidden)";
    }
}
