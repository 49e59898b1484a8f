package dev.headwater.tracker;

import dev.headwater.swarm.format.Bytes;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.UUID;
import java.util.function.LongSupplier;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * BEP 15's proof that a sender receives at its address. An id is a keyed hash of the address and the time, so nothing
 * is stored for it, and any tracker with the secret honours it. It holds for two to four minutes. For one thread only.
 */
final class ConnectionIds {
    private static final String ALGORITHM = "HmacSHA256";
    private static final long PERIOD_MILLIS = 120_000;

    private final Mac mac;
    private final LongSupplier clockMillis;

    /** With a secret that no other tracker has. */
    ConnectionIds(LongSupplier clockMillis) {
        this(Bytes.utf8(UUID.randomUUID().toString()), clockMillis);
    }

    ConnectionIds(Bytes secret, LongSupplier clockMillis) {
        this.clockMillis = clockMillis;
        try {
            mac = Mac.getInstance(ALGORITHM);
            mac.init(new SecretKeySpec(secret.toArray(), ALGORITHM));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has " + ALGORITHM, e);
        }
    }

    long issue(InetAddress source) {
        return idOf(source, period());
    }

    boolean isValid(long id, InetAddress source) {
        long period = period();
        // The next period is for a tracker whose clock is a little ahead.
        return id == idOf(source, period) || id == idOf(source, period - 1) || id == idOf(source, period + 1);
    }

    private long period() {
        return Math.floorDiv(clockMillis.getAsLong(), PERIOD_MILLIS);
    }

    private long idOf(InetAddress source, long period) {
        mac.update(ByteBuffer.allocate(Long.BYTES).putLong(period).flip());
        return ByteBuffer.wrap(mac.doFinal(source.getAddress())).getLong();
    }
}
