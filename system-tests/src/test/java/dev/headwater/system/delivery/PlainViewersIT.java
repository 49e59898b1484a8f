package dev.headwater.system.delivery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headwater.agent.Agent;
import dev.headwater.server.api.TitleView;
import dev.headwater.system.rig.Agents;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.TempFiles;
import java.io.IOException;
import java.net.URLEncoder;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Tests viewers that have no agent, on an origin whose egress limit has room for two and a half streams. */
class PlainViewersIT {
    private static Program up;
    private static Path media;
    private static TitleView title;

    @RegisterExtension
    private final Agents agents = new Agents();

    @BeforeAll
    static void start() throws IOException {
        up = Program.headwater(
                "up", "--data", TempFiles.folder(), "--port", 0, "--host", "127.0.0.1", "--egress-limit", "1mbit");
        media = Media.noise(12, 100_000);
        title = Origins.publish(up.url(), Origins.freshId(), media);
        assertThat(Stream.of("a", "b")
                        .map(session ->
                                get("s000.ts", "su,sid=\"" + session + "\"").statusCode()))
                .containsOnly(200);
    }

    @AfterAll
    static void stop() {
        up.close();
    }

    @Test
    void aNewcomerIsTurnedAwayAndNobodyElseIs() {
        fillUp();
        HttpResponse<byte[]> refusal = get("s000.ts", "su,sid=\"c\"");

        assertThat(refusal.statusCode()).isEqualTo(503);
        assertThat(refusal.headers().firstValue("Retry-After")).contains("5");
        assertThat(Http.json(refusal).at("/detail").asString()).contains("no room");
        assertThat(get("s000.ts", "").statusCode())
                .as("a newcomer that says nothing")
                .isEqualTo(503);
        assertThat(get("index.m3u8", "su,sid=\"c\"").statusCode()).isEqualTo(200);
        assertThat(get("s001.ts", "su,sid=\"a\"").statusCode())
                .as("a viewer that seeks")
                .isEqualTo(200);
        assertThat(get("s009.ts", "sid=\"d\"").statusCode())
                .as("one that had paused")
                .isEqualTo(200);
        assertThat(Http.metric(up.url(), "headwater_origin_refusals_total")).isGreaterThanOrEqualTo(2);
    }

    @Test
    void theShorterBufferIsServedFirstThoughItAskedLast() {
        List<String> finished = new CopyOnWriteArrayList<>();
        double before = plainBytes();
        CompletableFuture<?> comfortable = CompletableFuture.runAsync(
                () -> {
                    get("s008.ts", "bl=30000,sid=\"a\"");
                    finished.add("comfortable");
                },
                task -> new Thread(task).start());
        await().pollInterval(Duration.ofMillis(5)).until(() -> plainBytes() > before);

        Http.get(
                up.url() + "/titles/" + title.id() + "/s008.ts", "CMCD-Request", "bl=500", "CMCD-Session", "sid=\"b\"");
        finished.add("urgent");
        comfortable.join();

        assertThat(finished).containsExactly("urgent", "comfortable");
    }

    @Test
    void anAgentThatIsTurnedAwayPlaysThroughTheSwarm() throws IOException {
        fillUp();
        Agent agent = agents.start(up.url());

        assertThat(media.resolve("s000.ts"))
                .hasBinaryContent(Http.get(agent.gatewayUrl() + "/titles/" + title.id() + "/s000.ts")
                        .body());
    }

    private static double plainBytes() {
        return Http.metric(up.url(), "headwater_origin_sent_bytes_total{reason=\"http\"");
    }

    /** Has the two viewers that were admitted at the start ask again, so that they still count as watching. */
    private static void fillUp() {
        Stream.of("a", "b").forEach(session -> get("s011.ts", "bl=9000,sid=\"" + session + "\""));
    }

    private static HttpResponse<byte[]> get(String file, String cmcd) {
        return Http.get(up.url() + "/titles/" + title.id() + "/" + file + "?CMCD="
                + URLEncoder.encode(cmcd, StandardCharsets.UTF_8));
    }
}
