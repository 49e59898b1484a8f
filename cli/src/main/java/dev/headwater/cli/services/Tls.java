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

    /** Reads both now, so that a wrong file is told in one line and not at every viewer's handshake. */
    Tls checked() throws IOException {
        PublicKey named = Pem.certificates(certificates).get(0).getPublicKey();
        PrivateKey held = Pem.key(key);
        try {
            Signature signature = Signature.getInstance(
                    switch (held.getAlgorithm()) {
                        case "RSA" -> "SHA256withRSA";
                        case "EC" -> "SHA256withECDSA";
                        default -> held.getAlgorithm();
                    });
            signature.initSign(held);
            byte[] signed = signature.sign();
            signature.initVerify(named);
            if (signature.verify(signed)) {
                return this;
            }
            throw new GeneralSecurityException("the signature does not hold");
        } catch (GeneralSecurityException e) {
            throw new IOException(key + " is not the key of the first certificate in " + certificates, e);
        }
    }
}
