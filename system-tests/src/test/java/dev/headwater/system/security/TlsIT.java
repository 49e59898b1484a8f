package dev.headwater.system.security;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.system.rig.BlockingCallDetector;
import dev.headwater.system.rig.Certificate;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.TempFiles;
import java.net.URI;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Tests publishing and playing through an origin that serves HTTPS itself. */
class TlsIT {

    @Test
    void agentsTradeAPrivateTitleThroughAnOriginOnHttpsAndBelieveNoOtherCertificate() throws Exception {
        Certificate right = Certificate.make("right");
        Certificate other = Certificate.make("other");
        Path certificate = right.file();
        Path folder = Media.noise(10, 600_000);
        Program.headwater("up", "--port=0", "--tls-cert", certificate, "--tls-key", other.key())
                .finish()
                .failedSaying("is not the key of");

        try (Program origin = Program.headwater(
                "up",
                "--data=" + TempFiles.folder(),
                "--host=127.0.0.1",
                "--port=0",
                "--tls-cert=" + certificate,
                "--tls-key=" + right.key())) {
            assertThat(origin.url()).hasScheme("https");
            BlockingCallDetector loops = new BlockingCallDetector(origin);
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

            JsonNode fleet = loadTest(client, token);

            try (Program agent = Program.headwaterWith(
                    client,
                    "agent",
                    "--listen=127.0.0.1:0",
                    "--peer-host=127.0.0.1",
                    "--cache=" + TempFiles.folder())) {
                Media.assertReadsBack(URI.create(agent.url() + "/t/" + token), "film", folder);
                assertThat(agent.errors()).doesNotContain("WARN");
            }
            loops.assertNoLoopHasBlocked();
            assertThat(fleet.get("peerBytes").asLong()).isPositive();
            Program.headwaterWith(client, "list", "--ca-cert=" + other.file())
                    .finish()
                    .failedSaying("certificate");
        }
    }

    private static JsonNode loadTest(Map<String, String> client, String token) throws Exception {
        return Http.json(Program.headwaterWith(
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
    }
}
