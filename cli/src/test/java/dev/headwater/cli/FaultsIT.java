package dev.headwater.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import dev.headwater.cli.rig.Agents;
import dev.headwater.cli.rig.Http;
import dev.headwater.cli.rig.Media;
import dev.headwater.cli.rig.Origins;
import dev.headwater.cli.rig.OutsideDatabase;
import dev.headwater.cli.rig.Program;
import dev.headwater.cli.rig.Scratch;
import dev.headwater.cli.rig.Wire;
import dev.headwater.server.api.TitleView;
import dev.headwater.server.postgres.EmbeddedDatabase;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import tools.jackson.databind.JsonNode;

/** Real processes are killed while fleets play. No agent may get far ahead of its player, or it would need nobody. */
class FaultsIT {
    private static final int SEGMENT_BYTES = 100_000;
    private static final String NOT_FAR_AHEAD = "--set=look-ahead=8s";
    private static final String PLAYING = "headwater_loadtest_viewers{state=\"playing\"}";

    @RegisterExtension
    private final Agents agents = new Agents();

    private final Path data = Scratch.folder();

    @Test
    void upKilledInTheMiddleOfAPublishComesBackWithWholeTitlesAndViewersResume() throws Exception {
        Program first = up(data, 0);
        URI origin = first.url();
        Origins.publish(origin, "film", Media.noise(12, SEGMENT_BYTES));
        Path large = Media.noise(4, 2_000_000);
        Program fleet = play(origin, "film", 3, "--require=unfinished=0");
        try (Wire wire = new Wire(origin).blockAfter(3_000_000);
                Program publish = Program.headwater("publish", large, "--id=late", "--server", wire.url())) {
            await().atMost(Duration.ofSeconds(60)).until(wire::isBlocked);
            await().until(() -> Media.filesOf(data.resolve("media/uploads")).stream()
                    .anyMatch(file -> file.toFile().length() > 2_000_000));
            assertThat(fleet.isAlive()).isTrue();

            first.kill();

            try (Program second = up(data, origin.getPort())) {
                assertThat(Http.get(second.url() + "/titles/late/index.m3u8").statusCode())
                        .isEqualTo(404);
                wire.mendTo(origin);
                assertThat(publish.finish().succeeded().errors()).contains("Resuming after");
                assertThat(wire.bytesUp()).isLessThan(9_500_000L);
                assertThat(Media.filesOf(data.resolve("media/uploads"))).isEmpty();
                fleet.finish().succeeded();
                assertThat(Program.headwater("verify", "--server", origin)
                                .finish()
                                .succeeded()
                                .output())
                        .isEqualTo("film: whole\nlate: whole\n");
            }
        }
    }

    @Test
    void withPostgresAndThenTheTrackerKilledNobodyStallsAndBothComeBack() throws Exception {
        try (EmbeddedDatabase database = OutsideDatabase.embeddedIn(data.resolve("postgres"));
                Program tracker = tracker(database, 0);
                Program server = Program.headwater(
                        "server",
                        NOT_FAR_AHEAD,
                        "--host=127.0.0.1",
                        "--port=0",
                        "--data",
                        data,
                        "--tracker-url",
                        tracker.url(),
                        "--jdbc-url",
                        database.jdbcUrl())) {
            URI origin = server.url();
            Path folder = Media.noise(12, SEGMENT_BYTES);
            TitleView title = Origins.publishPrivately(origin, folder);
            String token = Origins.token(origin, title.id(), 600);
            Program fleet = play(origin, title.id(), 3, "--token=" + token, "--json");
            Origins.awaitPeers(origin, title.id(), 3);
            long postgres = Long.parseLong(Files.readAllLines(data.resolve("postgres/18/postmaster.pid"))
                    .get(0));

            double stalledBefore = stalledOnceUnderWay(fleet, 3);

            ProcessHandle.of(postgres).orElseThrow().destroyForcibly();
            tracker.kill();

            URI gateway = URI.create(agents.start(origin).gatewayUrl() + "/t/" + token);
            Media.assertReadsBack(gateway, title.id(), folder);
            await().atMost(Duration.ofSeconds(60))
                    .until(() -> Http.get(origin + "/health").statusCode() == 200);
            assertThat(Files.readAllLines(data.resolve("postgres/18/postmaster.pid"))
                            .get(0))
                    .isNotEqualTo(Long.toString(postgres));
            Origins.publish(origin, "later", folder);
            try (Program again = tracker(database, tracker.url().getPort())) {
                assertFinishesWithNoMoreStalls(fleet, stalledBefore);
                URI restarted = again.url();
                await().atMost(Duration.ofSeconds(90))
                        .until(() -> Http.metric(restarted, "headwater_tracker_peers") == 1);
            }
        }
    }

    @Test
    void halfOfTheAgentsKilledAtOnceCostTheRestNoStall() throws IOException {
        try (Program up = up(data, 0)) {
            Origins.publish(up.url(), "film", Media.noise(13, SEGMENT_BYTES));
            Program doomed = play(up.url(), "film", 6);
            Program rest = play(up.url(), "film", 6, "--json");
            double stalledBefore = stalledOnceUnderWay(rest, 6);
            assertThat(Http.metric(doomed, "headwater_loadtest_viewers{state=\"finished\"}"))
                    .isZero();

            doomed.kill();

            assertFinishesWithNoMoreStalls(rest, stalledBefore);
        }
    }

    /** Waits until the viewers trade pieces and are past their second segment, so that what follows is the fault's. */
    private static double stalledOnceUnderWay(Program fleet, int viewers) {
        await().atMost(Duration.ofSeconds(30))
                .until(() -> Http.metric(fleet, "headwater_loadtest_received_bytes_total{source=\"peers\"") > 0
                        && Http.metric(fleet, "headwater_loadtest_pieces_total") >= 4 * viewers
                        && Http.metric(fleet, PLAYING) == viewers);
        return Http.metric(fleet, "headwater_loadtest_stalled_seconds_total");
    }

    private static void assertFinishesWithNoMoreStalls(Program fleet, double stalledBefore) {
        JsonNode results = Http.json(fleet.finish().succeeded().output());
        assertThat(results.get("unfinished").asInt()).isZero();
        assertThat(results.get("stallSeconds").asDouble()).isCloseTo(stalledBefore, within(0.001));
    }

    private static Program up(Path data, int port) {
        return Program.headwater("up", "--data", data, "--host=127.0.0.1", "--port", port, NOT_FAR_AHEAD);
    }

    private static Program tracker(EmbeddedDatabase database, int port) {
        return Program.headwater(
                "tracker",
                "--host=127.0.0.1",
                "--port",
                port,
                "--announce-interval=2s",
                "--jdbc-url",
                database.jdbcUrl());
    }

    /** Returns once all its viewers play. */
    private static Program play(URI origin, String title, int viewers, String... more) {
        Program fleet = Program.headwater(Stream.concat(
                        Stream.of(
                                "loadtest",
                                "--server=" + origin,
                                "--title=" + title,
                                "--viewers=" + viewers,
                                "--set=arrivals.rate=4/s,player.buffer=8s"),
                        Stream.of(more))
                .toArray());
        await().atMost(Duration.ofSeconds(60)).ignoreExceptions().until(() -> Http.metric(fleet, PLAYING) == viewers);
        return fleet;
    }
}
