package dev.headwater.backplane.tokens;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Ticket;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.PeerId;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.time.Instant;

/**
 * One generation of the origin's keys.
 *
 * @param secret text, whose bytes are the key of a token's HMAC
 * @param privateKey for tickets, as PKCS #8
 * @param publicKey for tickets, as X.509 SubjectPublicKeyInfo
 */
public record TokenKey(String id, String secret, Bytes privateKey, Bytes publicKey, Instant createdAt) {

    public static TokenKey generate(Instant now) {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
            generator.initialize(new ECGenParameterSpec("secp256r1"));
            KeyPair pair = generator.generateKeyPair();
            return new TokenKey(
                    randomHex(4),
                    randomHex(32),
                    Bytes.adopt(pair.getPrivate().getEncoded()),
                    Bytes.adopt(pair.getPublic().getEncoded()),
                    now);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM has no P-256", e);
        }
    }

    Ticket sign(InfoHash swarm, PeerId peer, long expiresAt) {
        try {
            Signature signer = Signature.getInstance(Ticket.ALGORITHM);
            signer.initSign(
                    KeyFactory.getInstance("EC").generatePrivate(new PKCS8EncodedKeySpec(privateKey.toArray())));
            signer.update(Ticket.claim(swarm, peer, expiresAt).buffer());
            return new Ticket(id, expiresAt, Bytes.adopt(signer.sign()));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("the key " + id + " cannot sign", e);
        }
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
