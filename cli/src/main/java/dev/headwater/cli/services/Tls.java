package dev.headwater.cli.services;

import dev.headwater.cli.common.Pem;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;

/** A service's certificate chain and private key, as PEM files. */
public record Tls(Path certificates, Path key) {

    /**
     * Checks that the key matches the certificate, so that a wrong file is reported once at start, and not at every
     * handshake.
     */
    Tls checked() throws IOException {
        PublicKey publicKey = Pem.certificates(certificates).get(0).getPublicKey();
        PrivateKey privateKey = Pem.key(key);
        try {
            Signature signature = Signature.getInstance(
                    switch (privateKey.getAlgorithm()) {
                        case "RSA" -> "SHA256withRSA";
                        case "EC" -> "SHA256withECDSA";
                        default -> privateKey.getAlgorithm();
                    });
            signature.initSign(privateKey);
            byte[] signed = signature.sign();
            signature.initVerify(publicKey);
            if (signature.verify(signed)) {
                return this;
            }
            throw new GeneralSecurityException("the signature does not hold");
        } catch (GeneralSecurityException e) {
            throw new IOException(key + " is not the key of the first certificate in " + certificates, e);
        }
    }
}
