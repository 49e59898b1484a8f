package dev.headwater.system.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headwater.swarm.origin.Briefing;
import dev.headwater.system.rig.Certificate;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.RawClient;
import dev.headwater.system.rig.TempFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Tests that viewers over HTTPS are still served while uploads or the database hang. */
class StuckWorkIT {
    private static final int MOST_UPLOADS = 64;
    private static final Certificate CERTIFICATE = Certificate.make("origin");
    private static final Path DATA = TempFiles.folder();

    @AutoClose
    private static Program up;

    private final List<RawClient> stuck = new ArrayList<>();
    private final String id = Origins.freshId();
    private Path folder;

    @BeforeAll
    static void start() {
        up = Program.headwater(Stream.concat(
                        Stream.of("up", "--data=" + DATA, "--host=127.0.0.1", "--port=0"),
                        CERTIFICATE.options().stream())
                .toArray());
        up.url();
    }

    /** Publishes a new title for each test, so that the first viewer makes the server read its index from disk. */
    @BeforeEach
    void publish() throws IOException {
        folder = Media.noise(1, 1_000_000);
        // The server takes a moment to clear away what the test before has left hanging.
        await().atMost(Duration.ofMinutes(1)).until(() -> {
            try (RawClient admin = connect()) {
                return admin.publish(id, folder).status() / 100 == 2;
            }
        });
    }

    @AfterEach
    void hangUp() throws IOException {
        for (RawClient client : stuck) {
            client.close();
        }
    }

    @Test
    void pausedUploadsHoldUpNobodyButFurtherUploads() throws IOException {
        for (int upload = 0; upload < MOST_UPLOADS; upload++) {
            stuck.add(connect()
                    .send(RawClient.head(
                            "PUT /api/v1/titles/paused" + upload, RawClient.ADMIN, "Content-Length: 100000")));
        }
        await().atMost(Duration.ofSeconds(30))
                .until(() -> Media.filesOf(DATA.resolve("media/v1")).stream()
                                .filter(file -> file.endsWith("unsettled"))
                                .count()
                        == MOST_UPLOADS);

        assertViewersAreServed();
        try (RawClient client = connect()) {
            assertThat(client.ask("GET /api/v1/titles/" + id).status()).isEqualTo(200);
            RawClient.Response refusal = client.ask("POST /api/v1/uploads", RawClient.ADMIN);
            assertThat(refusal.status()).isEqualTo(503);
            assertThat(refusal.json().get("detail").asString()).contains("64 uploads");
        }
    }

    @Test
    void aFrozenDatabaseHoldsUpOnlyThoseWhoAskIt() throws IOException {
        long postmaster = Long.parseLong(
                Files.readAllLines(DATA.resolve("postgres/18/postmaster.pid")).get(0));
        String processes = postmaster + " "
                + ProcessHandle.of(postmaster)
                        .orElseThrow()
                        .children()
                        .map(child -> Long.toString(child.pid()))
                        .collect(Collectors.joining(" "));
        Program.start("sh", "-c", "kill -STOP " + processes).finish();
        try {
            for (int call = 0; call < 200; call++) {
                stuck.add(connect().send(RawClient.head("GET /api/v1/titles")));
            }

            assertViewersAreServed();
            // The last call is still queued: the calls run sixteen at a time, and each waits three seconds for a
            // connection.
            assertThat(stuck.get(stuck.size() - 1).isSilentFor(Duration.ofMillis(100)))
                    .isTrue();
        } finally {
            Program.start("sh", "-c", "kill -CONT " + processes).finish();
        }
    }

    private void assertViewersAreServed() throws IOException {
        try (RawClient viewer = connect()) {
            assertThat(folder.resolve("s000.ts"))
                    .hasBinaryContent(
                            viewer.ask("GET /titles/" + id + "/s000.ts").body());
            for (String route : List.of(
                    "/torrents/" + id + ".torrent",
                    Briefing.PREFIX + id,
                    "/watch/" + id,
                    "/assets/video.js",
                    "/health/readiness")) {
                assertThat(viewer.ask("GET " + route).status()).as(route).isEqualTo(200);
            }
        }
    }

    private static RawClient connect() throws IOException {
        return new RawClient(up.url(), CERTIFICATE);
    }
}
