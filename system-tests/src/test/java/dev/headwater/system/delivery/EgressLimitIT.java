package dev.headwater.system.delivery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headwater.agent.Agent;
import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.system.rig.Agents;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.RawClient;
import dev.headwater.system.rig.TempFiles;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Tests the origin's scheduler under an egress limit, with real agents and plain requests. */
class EgressLimitIT {
    private static final int BYTES_PER_SECOND = 250_000;
    private static Program up;

    @RegisterExtension
    private final Agents agents = new Agents();

    @BeforeAll
    static void start() {
        up = Program.headwater(
                "up",
                "--data",
                TempFiles.folder(),
                "--port",
                0,
                "--host",
                "127.0.0.1",
                "--policy",
                "up-rpnp",
                "--egress-limit",
                "2mbit");
    }

    @AfterAll
    static void stop() {
        up.close();
    }

    @Test
    void plainRequestsShareTheLimitAndGetTheirBytes() throws IOException {
        Path media = Media.noise(4, 125_000);
        String id = Origins.publish(up.url(), Origins.freshId(), media).id();
        long began = System.nanoTime();

        Map<Path, CompletableFuture<byte[]>> reads = new HashMap<>();
        Executor threads = task -> new Thread(task).start();
        for (Path file : Media.filesOf(media)) {
            reads.put(
                    file,
                    CompletableFuture.supplyAsync(
                            () -> Http.get(up.url() + "/titles/" + id + "/" + file.getFileName())
                                    .body(),
                            threads));
        }

        reads.forEach((file, read) -> assertThat(file).hasBinaryContent(read.join()));
        // A limit can only make things slower, so this bound does not depend on the machine.
        assertThat(Duration.ofNanos(System.nanoTime() - began))
                .isGreaterThan(Duration.ofMillis(450_000L * 1000 / BYTES_PER_SECOND));
    }

    @Test
    void requestsThatAreAbortedWhileTheyWaitTakeNextToNothingOfTheLimit() throws IOException {
        Path media = Media.noise(1, 500_000);
        String file = "GET /titles/"
                + Origins.publish(up.url(), Origins.freshId(), media).id() + "/s000.ts";
        String sent = "headwater_origin_sent_bytes_total{reason=\"http\"";
        double before = Http.metric(up.url(), sent);

        try (RawClient steady = new RawClient(up.url()).send(RawClient.head(file, "CMCD-Request: bl=100"))) {
            for (int abort = 0; abort < 100; abort++) {
                // The CMCD header makes it a player that has just sought, which is not refused as a new viewer would
                // be.
                new RawClient(up.url())
                        .send(RawClient.head(file, "CMCD-Request: bl=100"))
                        .close();
            }
            assertThat(media.resolve("s000.ts")).hasBinaryContent(steady.next().body());
        }

        // If each aborted request had been sent its first slice, that would add another 500,000 bytes.
        assertThat(Http.metric(up.url(), sent) - before).isLessThan(600_000);
    }

    @Test
    void eachAudienceIsToldItsShareOfTheLimitAndNotTheWhole() throws IOException {
        List<TitleView> titles = new ArrayList<>();
        for (int title = 0; title < 3; title++) {
            titles.add(Origins.publish(up.url(), Origins.freshId(), Media.noise(1, 25_000)));
        }
        String briefing = up.url() + Briefing.PREFIX + titles.get(0).id();
        int whole = Briefing.decode(Bytes.adopt(Http.get(briefing).body())).originStreams();
        assertThat(whole).isEqualTo(20);

        // Three titles, each with eight agents and eight tabs, want 48 streams of the 20.
        await().atMost(Duration.ofSeconds(30)).untilAsserted(() -> {
            List<HttpResponse<byte[]>> answers = new ArrayList<>();
            for (int peer = 0; peer < 48; peer++) {
                answers.add(Http.get(up.url()
                        + PieceRequest.PREFIX
                        + titles.get(peer % 3).infoHash()
                        + "/0?reason=deadline&left=0&standing=playing&half=0&peer=%020d".formatted(peer)
                        + (peer % 2 == 0 ? "&via=webrtc" : "")));
            }
            answers.add(Http.get(briefing));
            assertThat(answers)
                    .allSatisfy(answer -> assertThat(answer.headers()
                                    .firstValueAsLong("Headwater-Streams")
                                    .orElse(whole))
                            .isLessThanOrEqualTo(whole / 6));
        });
    }

    @Test
    void aPeerWithNoSlotIsToldToWaitAndIsThenCalled() throws Exception {
        // The title plays faster than the limit, so there is one slot, and a piece takes a quarter of a second.
        TitleView title = Origins.publish(up.url(), Origins.freshId(), Media.noise(2, 1_000_000));
        String target = up.url() + "/swarm/v1/pieces/" + title.infoHash()
                + "/3?reason=seed&left=0&standing=playing&half=0&peer=";
        HttpClient client =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

        List<HttpResponse<String>> answers = IntStream.range(0, 3)
                .mapToObj(peer -> client.sendAsync(
                        HttpRequest.newBuilder(
                                        URI.create(target + String.valueOf(peer).repeat(20)))
                                .build(),
                        HttpResponse.BodyHandlers.ofString(StandardCharsets.ISO_8859_1)))
                .toList()
                .stream()
                .map(CompletableFuture::join)
                .toList();

        assertThat(answers).anySatisfy(answer -> {
            assertThat(answer.headers().firstValue("Headwater-Piece")).contains("3");
            assertThat(answer.body()).hasSize(65_536);
        });
        assertThat(answers).anySatisfy(answer -> {
            assertThat(answer.statusCode()).isEqualTo(202);
            assertThat(answer.headers().firstValue("Headwater-Wait")).contains("8000");
            assertThat(answer.body()).isEqualTo("now");
        });
    }

    @Test
    void agentsTakeTurnsAtTheOriginAndTradeTheRest() throws IOException {
        Path media = Media.noise(4, 300_000);
        TitleView title = Origins.publish(up.url(), Origins.freshId(), media);
        List<Agent> viewers = new ArrayList<>();
        for (int viewer = 0; viewer < 5; viewer++) {
            viewers.add(agents.start(up.url()));
            Agents.join(viewers.get(viewer), title);
        }

        CompletableFuture<?> watched = Media.readTogether(viewers, title.id(), media);

        await().pollInterval(Duration.ofMillis(20))
                .until(() -> Http.metric(up.url(), "headwater_origin_waiting_peers") > 0);
        watched.join();
        assertThat(Http.metric(up.url(), "headwater_origin_sent_bytes_total{reason=\"seed\""))
                .isPositive();
        assertThat(viewers.stream()
                        .mapToLong(agent -> agent.status().bytesFromOrigin())
                        .sum())
                .isLessThan(3 * title.bytes());
    }
}
