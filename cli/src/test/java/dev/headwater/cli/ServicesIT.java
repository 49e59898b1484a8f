package dev.headwater.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.headwater.agent.Agent;
import dev.headwater.cli.catalog.CatalogClient;
import dev.headwater.cli.rig.Agents;
import dev.headwater.cli.rig.Announces;
import dev.headwater.cli.rig.Http;
import dev.headwater.cli.rig.Media;
import dev.headwater.cli.rig.Origins;
import dev.headwater.cli.rig.OutsideDatabase;
import dev.headwater.cli.rig.Ports;
import dev.headwater.cli.rig.Program;
import dev.headwater.cli.rig.Scratch;
import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ServicesIT {
    @RegisterExtension
    private final Agents agents = new Agents();

    @Test
    void upKeepsItsTokenAndItsTitlesAcrossAKill() throws Exception {
        Path data = Scratch.folder().resolve("my data");
        Path folder = Media.noise(2, 1000);
        Program first = Program.headwaterWith(Map.of(), "up", "--data", data, "--port", 0, "--host", "127.0.0.1");
        URI url = first.url();
        String token = Files.readString(data.resolve("admin-token"));
        Map<String, String> admin = Map.of("HEADWATER_ADMIN_TOKEN", token, "HEADWATER_SERVER", url.toString());
        Program.headwaterWith(admin, "publish", folder, "--id", "film").finish().succeeded();
        assertThat(Files.getPosixFilePermissions(data.resolve("admin-token")))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));
        assertThat(first.errors()).contains("admin-token").doesNotContain(token.strip());
        assertDatabaseIsDurableAndLocked(data);
        Program.headwater("up", "--data", data, "--port", 0)
                .finish()
                .failedSaying("is in use by another Headwater server");
        Path halfTitle = Files.createDirectory(data.resolve("media/v1/" + UUID.randomUUID()));
        Files.createFile(halfTitle.resolve("unsettled"));

        first.kill();

        try (Program second = Program.headwaterWith(
                Map.of(),
                "up",
                "--data",
                data,
                "--port",
                url.getPort(),
                "--host",
                "127.0.0.1",
                "--public-url",
                "https://video.example/",
                "--policy",
                "bass")) {
            Media.assertReadsBack(second.url(), "film", folder);
            assertThat(halfTitle).doesNotExist();
            assertThat(Http.text(url + "/torrents/film.torrent"))
                    .contains("30:https://video.example/announce", "29:https://video.example/titles/")
                    .doesNotContain("udp:");
            assertThat(new CatalogClient(url, null)
                            .briefing(new TitleId("film"))
                            .policy())
                    .isEqualTo(Policy.BASS);
            Program.headwaterWith(admin, "delete", "film").finish().succeeded();
        }
        assertThat(data.resolve("postgres/18/postmaster.pid"))
                .as("PostgreSQL stops with the server")
                .doesNotExist();
    }

    private static void assertDatabaseIsDurableAndLocked(Path data) throws IOException, SQLException {
        String url = "jdbc:postgresql://localhost:"
                + Files.readAllLines(data.resolve("postgres/18/postmaster.pid")).get(3) + "/postgres";
        assertThatThrownBy(() -> DriverManager.getConnection(url, "postgres", "guess"))
                .hasMessageContaining("password authentication failed");
        try (var connection = DriverManager.getConnection(
                        url,
                        "postgres",
                        Files.readString(data.resolve("postgres/password")).strip());
                ResultSet row = connection
                        .createStatement()
                        .executeQuery("select current_setting('fsync'), current_setting('synchronous_commit'),"
                                + " current_setting('unix_socket_directories')")) {
            row.next();
            assertThat(List.of(row.getString(1), row.getString(2), row.getString(3)))
                    .containsExactly("on", "on", "");
        }
    }

    @Test
    void aServerAndATrackerWorkApartAndKeepPlayingWithoutTheirDatabase() throws Exception {
        Path folder = Media.noise(20, 100_000);
        int managementPort = Ports.free();
        URI management = URI.create("http://127.0.0.1:" + managementPort);
        try (OutsideDatabase database = OutsideDatabase.start();
                Program tracker = Program.headwater(
                        "tracker",
                        "--host",
                        "127.0.0.1",
                        "--port",
                        0,
                        "--management-port",
                        managementPort,
                        "--announce-interval",
                        "1s",
                        "--jdbc-url",
                        database.jdbcUrl());
                Program server = Program.headwater(
                        "server",
                        "--host",
                        "127.0.0.1",
                        "--port",
                        0,
                        "--data",
                        Scratch.folder(),
                        "--tracker-url",
                        tracker.url(),
                        "--jdbc-url",
                        database.jdbcUrl())) {
            TitleView title = Origins.publish(server.url(), "film", folder);
            Media.assertReadsBack(agents.start(server.url()).gatewayUrl(), "film", folder);
            Origins.awaitPeers(server.url(), "film", 1);
            assertThat(Http.text(management + "/health")).contains("\"UP\"");
            assertThat(Stream.of(
                                    server.url() + "/announce",
                                    tracker.url() + "/titles/film/index.m3u8",
                                    tracker.url() + "/metrics")
                            .map(url -> Http.get(url).statusCode()))
                    .containsOnly(404);

            Origins.publish(server.url(), "cold", folder);

            database.close();

            Media.assertReadsBack(server.url(), "cold", folder);
            Agent second = agents.start(server.url());
            Media.assertReadsBack(second.gatewayUrl(), "film", folder);
            assertThat(second.status().bytesFromPeers()).isGreaterThan(title.bytes() / 2);
            await().until(() -> Http.metric(management, "headwater_tracker_peers") == 2);
            int udp = tracker.url().getPort();
            assertThat(Announces.byUdp("127.0.0.1", udp, udp, InfoHash.fromHex(title.infoHash()), 1)
                            .length())
                    .isEqualTo(12);
            Program.headwater("publish", folder, "--id", "other", "--server", server.url())
                    .finish()
                    .failedSaying("cannot reach its database");
            assertThat(Http.get(server.url() + "/health").statusCode()).isEqualTo(503);
        }
    }
}
