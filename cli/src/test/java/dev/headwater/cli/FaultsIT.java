package dev.headwater.cli;
import java.util.stream.Stream;
import java.nio.file.Path;
import org.junit.jupiter.api.extension.RegisterExtension;
import dev.headwater.cli.rig.Program;
import dev.headwater.cli.rig.Scratch;
import dev.headwater.cli.rig.Wire;
import java.time.Duration;
import dev.headwater.cli.rig.Http;
import org.junit.jupiter.api.Test;
import dev.headwater.server.postgres.EmbeddedDatabase;
import dev.headwater.cli.rig.Media;
import java.net.URI;
import java.io.IOException;
import dev.headwater.server.api.TitleView;
import dev.headwater.cli.rig.Agents;
import java.nio.file.Files;
import dev.headwater.cli.rig.Origins;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** Real processes are killed while fleets play. Their links are narrow, so that no agent gets far ahead of its player. */
class FaultsIT {
    private static final int SEGMENT_BYTES = 100_000;
    private static final String PLAYING = "headwater_loadtest_viewers{state=\"playing\"}";

    @RegisterExtension
    private final Agents agents = new Agents();

    private final Path data = Scratch.folder();

    @Test
    void upKilledInTheMiddleOfAPublishComesBackWithWholeTitlesAndViewersResume() throws Exception {
        Program first = up(data, 0);
        URI origin = first.url();
        Origins.publish(origin, "film", Media.noise(8, SEGMENT_BYTES));
        Path large = Media.noise(4, 2_000_000);
        Program fleet = play(origin, "film", 3, "--require=unfinished=0");
        try (Wire wire = new Wire(origin).blockAfter(3_000_000);
                Program publish = Program.headwater("publish", large, "--id=late", "--server", wire.url())) {
            await().atMost(Duration.ofSeconds(60)).until(wire::isBlocked);
            assertThat(fleet.isAlive()).isTrue();

            first.kill();

            try (Program second = up(data, origin.getPort())) {
                assertThat(Http.get(second.url() + "/titles/late/index.m3u8").statusCode()).isEqualTo(404);
                wire.mendTo(origin);
                publish.finish().succeeded();
                fleet.finish().succeeded();
                assertThat(Program.headwater("verify", "--server", origin).finish().succeeded().output()).isEqualTo("film: whole\nlate: whole\n");
            }
        }
    }

    @Test
    void withPostgresAndThenTheTrackerKilledNobodyStallsAndBothComeBack() throws Exception {
        try (EmbeddedDatabase database = EmbeddedDatabase.start(data.resolve("postgres"));
                Program tracker = tracker(database, 0);
                Program server = Program.headwater("server", "--host=127.0.0.1", "--port=0", "--data", data, "--tracker-url", tracker.url(), "--jdbc-url", database.jdbcUrl())) {
            URI origin = server.url();
            Path folder = Media.noise(10, SEGMENT_BYTES);
            TitleView title = Origins.publishPrivately(origin, folder);
            String token = Origins.token(origin, title.id(), 600);
            Program fleet = play(origin, title.id(), 3, "--token=" + token, "--require=stallSeconds=0,unfinished=0");
            Origins.awaitPeers(origin, title.id(), 3);
            long postgres = Long.parseLong(Files.readAllLines(data.resolve("postgres/18/postmaster.pid")).get(0));

            ProcessHandle.of(postgres).orElseThrow().destroyForcibly();
            tracker.kill();

            URI gateway = URI.create(agents.start(origin).gatewayUrl() + "/t/" + token);
            Media.assertReadsBack(gateway, title.id(), folder);
            await().atMost(Duration.ofSeconds(60)).until(() -> Http.get(origin + "/health").statusCode() == 200);
            assertThat(Files.readAllLines(data.resolve("postgres/18/postmaster.pid")).get(0)).isNotEqualTo(Long.toString(postgres));
            Origins.publish(origin, "later", folder);
            try (Program again = tracker(database, tracker.url().getPort())) {
                fleet.finish().succeeded();
                URI restarted = again.url();
                await().atMost(Duration.ofSeconds(90)).until(() -> Http.metric(restarted, "headwater_tracker_peers") == 1);
            }
        }
    }

    @Test
    void halfOfTheAgentsKilledAtOnceCostTheRestNoStall() throws IOException {
        URI origin = Origins.shared();
        String title = Origins.publish(Media.noise(10, SEGMENT_BYTES)).id();
        Program doomed = play(origin, title, 6);
        Program rest = play(origin, title, 6, "--require=stallSeconds=0,unfinished=0");
        await().atMost(Duration.ofSeconds(30)).until(() -> metricOf(rest, "headwater_loadtest_received_bytes_total{source=\"peers\"") > 0);
        assertThat(metricOf(doomed, PLAYING)).isEqualTo(6);

        doomed.kill();

        rest.finish().succeeded();
    }

    private static Program up(Path data, int port) {
        return Program.headwater("up", "--data", data, "--host=127.0.0.1", "--port", port);
    }

    private static Program tracker(EmbeddedDatabase database, int port) {
        return Program.headwater("tracker", "--host=127.0.0.1", "--port", port, "--announce-interval=2s", "--jdbc-url", database.jdbcUrl());
    }

    /** Returns once all its viewers play. */
    private static Program play(URI origin, String title, int viewers, String... more) {
        Program fleet = Program.headwater(Stream.concat(
                Stream.of("loadtest", "--server=" + origin, "--title=" + title, "--viewers=" + viewers, "--set=arrivals.rate=4/s,link.download=800kbit"), Stream.of(more)).toArray());
        await().atMost(Duration.ofSeconds(60)).ignoreExceptions().until(() -> metricOf(fleet, PLAYING) == viewers);
        return fleet;
    }

    private static double metricOf(Program fleet, String name) {
        return Http.metric(URI.create(fleet.errors().replaceAll("(?s).*(http://\\S+)/metrics.*", "$1")), name);
    }
}
