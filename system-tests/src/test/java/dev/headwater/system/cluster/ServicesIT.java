package dev.headwater.system.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headwater.agent.Agent;
import dev.headwater.server.api.TitleView;
import dev.headwater.server.postgres.EmbeddedDatabase;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.system.rig.Agents;
import dev.headwater.system.rig.Announces;
import dev.headwater.system.rig.Fleet;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.OutsideDatabase;
import dev.headwater.system.rig.Ports;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.TempFiles;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A server and a tracker as processes of their own. The last test takes their database away for good. */
@Order(StartOrder.LONG)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ServicesIT {
    private static final Path DATA = TempFiles.folder();
    private static final URI TRACKER = Ports.urlOf(Ports.free());
    private static final URI MANAGEMENT = Ports.urlOf(Ports.free());

    @AutoClose
    private static EmbeddedDatabase database;

    @AutoClose
    private static Program tracker;

    @AutoClose
    private static Program server;

    @RegisterExtension
    private final Agents agents = new Agents();

    private final URI origin = server.url();

    @BeforeAll
    static void start() throws IOException {
        database = OutsideDatabase.embeddedIn(DATA.resolve("postgres"));
        tracker = tracker();
        server = Program.headwater(
                "server",
                Fleet.SHORT_LOOK_AHEAD,
                "--host=127.0.0.1",
                "--port=0",
                "--data=" + DATA,
                "--tracker-url=" + TRACKER,
                "--jdbc-url=" + database.jdbcUrl());
        assertThat(tracker.url()).isEqualTo(TRACKER);
    }

    @Test
    void eachAnswersOnlyItsOwnRoutes() throws IOException {
        Origins.publish(origin, "clip", Media.noise(1, 10));

        assertThat(Http.text(MANAGEMENT + "/health")).contains("\"UP\"");
        assertThat(Stream.of(origin + "/announce", TRACKER + "/titles/clip/index.m3u8", TRACKER + "/metrics")
                        .map(url -> Http.get(url).statusCode()))
                .containsOnly(404);
    }

    @Test
    void withPostgresAndThenTheTrackerKilledNobodyStallsAndBothComeBack() throws Exception {
        Path folder = Media.noise(12, 100_000);
        TitleView title = Origins.publishPrivately(origin, folder);
        String token = Origins.token(origin, title.id(), 600);
        Fleet fleet = Fleet.play(origin, title.id(), 3, "--token=" + token);
        Origins.awaitPeers(origin, title.id(), 3);
        long postgres = postgresPid();
        double stalledBefore = fleet.awaitSteadyPlayback();

        ProcessHandle.of(postgres).orElseThrow().destroyForcibly();
        tracker.kill();

        Media.assertReadsBack(URI.create(agents.start(origin).gatewayUrl() + "/t/" + token), title.id(), folder);
        await().atMost(Duration.ofSeconds(60))
                .until(() -> Http.get(origin + "/health").statusCode() == 200);
        assertThat(postgresPid()).isNotEqualTo(postgres);
        Origins.publish(origin, "later", folder);
        tracker = tracker();
        fleet.assertFinishesWithNoMoreStalls(stalledBefore);
        assertThat(tracker.url()).isEqualTo(TRACKER);
        await().atMost(Duration.ofSeconds(90)).until(() -> Http.metric(MANAGEMENT, "headwater_tracker_peers") == 1);
    }

    @Test
    @Order(Order.DEFAULT + 1)
    void bothKeepPlayingWithoutTheirDatabase() throws Exception {
        Path folder = Media.noise(20, 100_000);
        TitleView title = Origins.publish(origin, "film", folder);
        Media.assertReadsBack(agents.start(origin).gatewayUrl(), "film", folder);
        Origins.awaitPeers(origin, "film", 1);
        Origins.publish(origin, "cold", folder);

        database.close();

        Media.assertReadsBack(origin, "cold", folder);
        Agent second = agents.start(origin);
        Agents.awaitNeighbours(second.gatewayUrl(), title, 1);
        Media.assertReadsBack(second.gatewayUrl(), "film", folder);
        assertThat(second.status().bytesFromPeers()).isGreaterThan(title.bytes() / 2);
        await().until(() -> Http.metric(MANAGEMENT, "headwater_tracker_peers") == 2);
        int udp = TRACKER.getPort();
        assertThat(Announces.byUdp("127.0.0.1", udp, udp, InfoHash.fromHex(title.infoHash()), 1)
                        .length())
                .isEqualTo(12);
        Program.headwater("publish", folder, "--id", "other", "--server", origin)
                .finish()
                .failedSaying("cannot reach its database");
        assertThat(Http.get(origin + "/health").statusCode()).isEqualTo(503);
    }

    private static long postgresPid() throws IOException {
        return Long.parseLong(
                Files.readAllLines(DATA.resolve("postgres/18/postmaster.pid")).get(0));
    }

    private static Program tracker() {
        return Program.headwater(
                "tracker",
                "--host=127.0.0.1",
                "--port=" + TRACKER.getPort(),
                "--management-port=" + MANAGEMENT.getPort(),
                "--announce-interval=2s",
                "--jdbc-url=" + database.jdbcUrl());
    }
}
