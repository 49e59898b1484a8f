package dev.headwater.swarm.origin;

import dev.headwater.swarm.format.Bytes;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.X509EncodedKeySpec;

/** Signs and verifies tickets with ECDSA, on a JVM. Public keys are in X.509 form, and private keys in PKCS #8. */
public final class Signatures {
    private static final String ALGORITHM = "SHA256withECDSAinP1363Format";

    private Signatures() {}

    /** A key pair. Its {@code toString} hides the keys, so that they cannot reach a log by accident. */
    public record Pair(Bytes privateKey, Bytes publicKey) {

        public static Pair generate() {
            try {
                KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
                generator.initialize(new ECGenParameterSpec("secp256r1"));
                KeyPair pair = generator.generateKeyPair();
                return new Pair(
                        Bytes.adopt(pair.getPrivate().getEncoded()),
                        Bytes.adopt(pair.getPublic().getEncoded()));
            } catch (GeneralSecurityException e) {
                throw new IllegalStateException("this JVM has no P-256", e);
            }
        }

        public Bytes sign(Bytes claim) {
            try {
                Signature signer = Signature.getInstance(ALGORITHM);
                signer.initSign(
                        KeyFactory.getInstance("EC").generatePrivate(new PKCS8EncodedKeySpec(privateKey.toArray())));
                signer.update(claim.buffer());
                return Bytes.adopt(signer.sign());
            } catch (GeneralSecurityException e) {
                throw new IllegalStateException("the private key is damaged", e);
            }
        }

        @Override
        public String toString() {
            return "(hidden)";
        }
    }

    /** Whether the signature is valid. A malformed key or signature counts as invalid. */
    public static boolean holds(Bytes publicKey, Bytes claim, Bytes signature) {
        try {
            Signature check = Signature.getInstance(ALGORITHM);
            check.initVerify(KeyFactory.getInstance("EC").generatePublic(new X509EncodedKeySpec(publicKey.toArray())));
            check.update(claim.buffer());
            return check.verify(signature.toArray());
        } catch (GeneralSecurityException malformed) {
            return false;
        }
    }
}
