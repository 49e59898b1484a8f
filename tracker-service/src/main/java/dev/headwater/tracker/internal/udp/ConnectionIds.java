package dev.headwater.tracker.internal.udp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Hashes;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.function.LongSupplier;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * Issues and checks the connection ids of BEP 15, by which a UDP client proves that it receives at its source address.
 * An id is a MAC of the address and the time, so nothing is stored, and every tracker with the same secret accepts it.
 * An id is valid for two to four minutes. This class is for one thread only.
 *
 * <p>The MAC is CBC-MAC with AES, which is secure for messages of one fixed length, and cheaper than an HMAC.
 */
public final class ConnectionIds {
    private static final String ALGORITHM = "AES/CBC/NoPadding";
    private static final int BLOCK_BYTES = 16;
    private static final long PERIOD_MILLIS = 120_000;

    private final Cipher cipher;
    private final ByteBuffer message = ByteBuffer.allocate(2 * BLOCK_BYTES);
    private final ByteBuffer enciphered = ByteBuffer.allocate(2 * BLOCK_BYTES);
    private final LongSupplier clockMillis;

    public ConnectionIds(Bytes secret, LongSupplier clockMillis) {
        this.clockMillis = clockMillis;
        try {
            byte[] key = Hashes.digest("SHA-256").digest(("connection ids " + secret.hex()).getBytes(UTF_8));
            cipher = Cipher.getInstance(ALGORITHM);
            cipher.init(
                    Cipher.ENCRYPT_MODE,
                    new SecretKeySpec(key, 0, BLOCK_BYTES, "AES"),
                    new IvParameterSpec(new byte[BLOCK_BYTES]));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has " + ALGORITHM, e);
        }
    }

    long issue(InetAddress source) {
        return idOf(source, period());
    }

    public boolean isValid(long id, InetAddress source) {
        long period = period();
        // The next period is accepted too, in case the id came from a tracker whose clock is a little ahead.
        return id == idOf(source, period) || id == idOf(source, period - 1) || id == idOf(source, period + 1);
    }

    private long period() {
        return Math.floorDiv(clockMillis.getAsLong(), PERIOD_MILLIS);
    }

    private long idOf(InetAddress source, long period) {
        byte[] address = source.getAddress();
        Arrays.fill(message.array(), (byte) 0);
        message.clear().putLong(period).putLong(address.length).put(address);
        try {
            cipher.doFinal(message.array(), 0, message.capacity(), enciphered.array());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("whole blocks need no padding", e);
        }
        return enciphered.getLong(BLOCK_BYTES);
    }
}
