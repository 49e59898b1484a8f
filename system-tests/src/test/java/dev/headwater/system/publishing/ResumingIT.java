package dev.headwater.system.publishing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.ThrottlingProxy;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Tests that an upload goes on from where it broke off. */
@Order(StartOrder.BRIEF)
class ResumingIT {
    private static final int BLOCKED_AFTER = 6_000_000;

    private final String id = Origins.freshId();
    private Path folder;

    @BeforeEach
    void write() throws IOException {
        folder = Media.noise(10, 1_000_000);
    }

    @Test
    void theCommandGoesOnByItselfWhenTheLinkBreaks() throws IOException {
        try (ThrottlingProxy proxy = new ThrottlingProxy(Origins.shared()).blockAfter(BLOCKED_AFTER);
                Program command = publishOver(proxy)) {
            await().atMost(Duration.ofMinutes(1)).until(proxy::isBlocked);
            proxy.reconnectTo(Origins.shared());

            assertThat(command.finish().succeeded().errors()).contains("broke off", "Resuming after");
            assertThat(proxy.bytesUp()).isBetween(10_000_000L, 11_500_000L);
        }
        Media.assertReadsBack(Origins.shared(), id, folder);
    }

    @Test
    void anUploadOutlivesTheCommandBeingKilled() throws IOException {
        try (ThrottlingProxy proxy = new ThrottlingProxy(Origins.shared()).blockAfter(BLOCKED_AFTER)) {
            killMidway(proxy);
            proxy.reconnectTo(Origins.shared());

            assertThat(publishOver(proxy).finish().succeeded().errors()).contains("Resuming after");
            assertThat(proxy.bytesUp()).isLessThan(11_500_000L);
        }
        Media.assertReadsBack(Origins.shared(), id, folder);
    }

    @Test
    void filesThatChangedMeanwhileAreSentAgain() throws IOException {
        try (ThrottlingProxy proxy = new ThrottlingProxy(Origins.shared()).blockAfter(BLOCKED_AFTER)) {
            killMidway(proxy);
            proxy.reconnectTo(Origins.shared());
            Files.write(folder.resolve("s000.ts"), new byte[1_000_000]);

            assertThat(publishOver(proxy).finish().succeeded().errors()).contains("have changed");
        }
        Media.assertReadsBack(Origins.shared(), id, folder);
    }

    @Test
    void theApiRefusesInWordsAndAnswersAsTheOpenApiDocumentSays() {
        String uploads = Origins.shared() + "/api/v1/uploads";
        String declaration =
                "{\"id\": \"" + id + "\", \"durationSeconds\": 2, \"files\": [{\"path\": \"a.webm\", \"bytes\": 4}]}";
        assertThat(Http.send("POST", uploads, declaration.getBytes(UTF_8)).statusCode())
                .isEqualTo(401);
        for (String bad : List.of(
                "", "null", "[", "{}", declaration.replace("4}", "-4}"), declaration.replace("a.webm", "../a"))) {
            assertThat(Http.json(send("POST", uploads, bad)).get("status").asInt())
                    .as(bad)
                    .isEqualTo(400);
        }

        JsonNode granted = Http.json(send("POST", uploads, declaration));
        String upload = uploads + "/" + granted.get("ticket").asString();

        assertThat(granted.propertyNames())
                .hasSameElementsAs(Http.json(Http.get(Origins.shared() + "/api/v1/openapi.json"))
                        .at("/components/schemas/Granted/properties")
                        .propertyNames());
        assertThat(Stream.of(0, 1, 2, 4)
                        .map(offset ->
                                send("PUT", upload + "?offset=" + offset, "ab").statusCode()))
                .containsExactly(204, 400, 201, 404);
        assertThat(Http.text(Origins.shared() + "/titles/" + id + "/a.webm")).isEqualTo("abab");
    }

    private static HttpResponse<byte[]> send(String method, String url, String body) {
        return Http.send(method, url, body.getBytes(UTF_8), "Authorization", "Bearer " + Program.TOKEN);
    }

    private void killMidway(ThrottlingProxy proxy) {
        Program command = publishOver(proxy);
        await().atMost(Duration.ofMinutes(1)).until(proxy::isBlocked);
        command.kill();
    }

    private Program publishOver(ThrottlingProxy proxy) {
        return Program.headwater("publish", folder, "--id", id, "--server", proxy.url());
    }
}
