package dev.headwater.system.rig;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A self-signed certificate for 127.0.0.1 and its key, as PEM files, with a TLS context for clients that trust it. */
public record Certificate(Path file, Path key, SSLContext trust) {
    private static final char[] PASSWORD = "secret".toCharArray();

    public static Certificate make(String name) {
        return assertDoesNotThrow(() -> makeIn(TempFiles.folder(), name));
    }

    /** Returns the flags that make a service use this certificate for HTTPS. */
    public List<String> options() {
        return List.of("--tls-cert=" + file, "--tls-key=" + key);
    }

    private static Certificate makeIn(Path folder, String name) throws Exception {
        Path store = folder.resolve("keys.p12");
        List<Object> keytool = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "keytool"), "-keystore", store));
        keytool.addAll(List.of(
                ("-genkeypair -keyalg EC -storepass secret -ext san=ip:127.0.0.1 -dname CN=" + name).split(" ")));
        new Program(Map.of(), keytool).finish().succeeded();
        KeyStore pair = KeyStore.getInstance(store.toFile(), PASSWORD);
        TrustManagerFactory trusted = TrustManagerFactory.getInstance("PKIX");
        trusted.init(pair);
        SSLContext trust = SSLContext.getInstance("TLS");
        trust.init(null, trusted.getTrustManagers(), null);
        return new Certificate(
                Files.writeString(
                        folder.resolve(name + ".pem"),
                        pem("CERTIFICATE", pair.getCertificate("mykey").getEncoded())),
                Files.writeString(
                        folder.resolve(name + ".key"),
                        pem("PRIVATE KEY", pair.getKey("mykey", PASSWORD).getEncoded())),
                trust);
    }

    private static String pem(String kind, byte[] content) {
        return "-----BEGIN " + kind + "-----\r\n" + Base64.getMimeEncoder().encodeToString(content) + "\r\n-----END "
                + kind + "-----\r\n";
    }
}
