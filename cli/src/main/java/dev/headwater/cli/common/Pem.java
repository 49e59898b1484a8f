package dev.headwater.cli.common;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;
import org.springframework.boot.ssl.pem.PemContent;

/** Reads certificates and keys, with an error that names the file. */
public final class Pem {
    private Pem() {}

    public static List<X509Certificate> certificates(Path file) throws IOException {
        try {
            return PemContent.of(Files.readString(file, ISO_8859_1)).getCertificates();
        } catch (IllegalStateException | IllegalArgumentException e) {
            throw new IOException(file + " holds no certificate in PEM", e);
        }
    }

    public static PrivateKey key(Path file) throws IOException {
        try {
            return requireNonNull(
                    PemContent.of(Files.readString(file, ISO_8859_1)).getPrivateKey());
        } catch (IllegalStateException | IllegalArgumentException e) {
            throw new IOException(file + " holds no private key in PEM, or one that has a password", e);
        }
    }
}
