package dev.headwater.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.cli.rig.Http;
import dev.headwater.cli.rig.LoopWatch;
import dev.headwater.cli.rig.Media;
import dev.headwater.cli.rig.Program;
import dev.headwater.cli.rig.Scratch;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class TlsIT {
    private final Path keys = Scratch.folder();

    @Test
    void agentsTradeAPrivateTitleThroughAnOriginOnHttpsAndBelieveNoOtherCertificate() throws Exception {
        Path certificate = makeCertificate("right");
        Path other = makeCertificate("other");
        Path folder = Media.noise(10, 600_000);
        Program.headwater("up", "--port=0", "--tls-cert", certificate, "--tls-key", other + ".key")
                .finish()
                .failedSaying("is not the key of");

        try (Program origin = Program.headwater(
                "up",
                "--data=" + Scratch.folder(),
                "--host=127.0.0.1",
                "--port=0",
                "--tls-cert=" + certificate,
                "--tls-key=" + certificate + ".key")) {
            assertThat(origin.url()).hasScheme("https");
            LoopWatch loops = new LoopWatch(origin);
            Map<String, String> client = Map.of(
                    "HEADWATER_ADMIN_TOKEN",
                    Program.TOKEN,
                    "HEADWATER_SERVER",
                    origin.url().toString(),
                    "HEADWATER_CA_CERT",
                    certificate.toString());
            Program.headwaterWith(client, "publish", folder, "--id=film", "--private")
                    .finish()
                    .succeeded();
            String token = Program.headwaterWith(client, "token", "film")
                    .finish()
                    .succeeded()
                    .output()
                    .strip();

            JsonNode fleet = Http.json(Program.headwaterWith(
                            client,
                            "loadtest",
                            "--title=film",
                            "--token=" + token,
                            "--viewers=3",
                            "--watch-for=5s",
                            "--set=arrivals.rate=1/s",
                            "--json",
                            "--require=unfinished=0,failedRequests=0")
                    .finish()
                    .succeeded()
                    .output());

            loops.assertNoLoopHasBlocked();
            assertThat(fleet.get("peerBytes").asLong()).isPositive();
            Program.headwaterWith(client, "list", "--ca-cert=" + other).finish().failedSaying("certificate");
        }
    }

    /** Its key lies beside it. */
    private Path makeCertificate(String name) throws Exception {
        Path store = keys.resolve(name + ".p12");
        Program.start(
                        Path.of(System.getProperty("java.home"), "bin", "keytool"),
                        "-genkeypair",
                        "-keyalg",
                        "EC",
                        "-dname",
                        "CN=" + name,
                        "-ext",
                        "san=ip:127.0.0.1",
                        "-storepass",
                        "secret",
                        "-keystore",
                        store)
                .finish()
                .succeeded();
        KeyStore pair = KeyStore.getInstance(store.toFile(), "secret".toCharArray());
        Files.writeString(
                keys.resolve(name + ".pem.key"),
                pem("PRIVATE KEY", pair.getKey("mykey", "secret".toCharArray()).getEncoded()));
        return Files.writeString(
                keys.resolve(name + ".pem"),
                pem("CERTIFICATE", pair.getCertificate("mykey").getEncoded()));
    }

    private static String pem(String kind, byte[] content) {
        return "-----BEGIN " + kind + "-----\r\n" + Base64.getMimeEncoder().encodeToString(content) + "\r\n-----END "
                + kind + "-----\r\n";
    }
}
