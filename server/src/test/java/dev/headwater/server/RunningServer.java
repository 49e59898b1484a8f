package dev.headwater.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.server.postgres.EmbeddedDatabase;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Random;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.web.server.LocalServerPort;
import org.springframework.http.client.reactive.ReactorClientHttpConnector;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;
import org.springframework.test.web.reactive.server.WebTestClient;
import org.springframework.util.FileSystemUtils;
import reactor.netty.http.client.HttpClient;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * The base of the tests that call the whole server over HTTP. They all share one application context and one embedded
 * PostgreSQL, so each test publishes under ids of its own.
 */
@SpringBootTest(
        classes = ServerApplication.class,
        webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT,
        properties = {
            "server.address=127.0.0.1",
            "headwater.server.admin-token=" + RunningServer.ADMIN_TOKEN,
            "spring.main.banner-mode=off",
            "logging.level.root=warn",
            // The validator would warn that "components" is not a JSON Schema keyword.
            "logging.level.com.networknt=error"
        })
abstract class RunningServer {
    static final String ADMIN_TOKEN = "test-admin-token";
    static final byte[] SUBTITLES = ("WEBVTT\n\n" + "00:00.000 --> 00:01.000\nHello\n\n".repeat(50)).getBytes(UTF_8);

    /** Sends no credentials. */
    WebTestClient viewer;

    /** Sends the admin token. */
    WebTestClient admin;

    @DynamicPropertySource
    static void startDatabase(DynamicPropertyRegistry properties) throws IOException {
        Path folder = Files.createTempDirectory("headwater-server-test");
        EmbeddedDatabase database = EmbeddedDatabase.start(folder.resolve("postgres"));
        // Spring Boot runs these handlers after it has closed the context, which needs the database until then.
        SpringApplication.getShutdownHandlers().add(() -> {
            try {
                database.close();
                FileSystemUtils.deleteRecursively(folder);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
        properties.add("spring.datasource.url", database::jdbcUrl);
        properties.add(
                "headwater.server.media-folder", () -> folder.resolve("media").toString());
    }

    @BeforeEach
    void connect(@LocalServerPort int port) {
        // Reactor's client is named, because the default one would decompress responses and hide their encoding.
        viewer = WebTestClient.bindToServer(new ReactorClientHttpConnector(HttpClient.create()))
                .baseUrl("http://127.0.0.1:" + port)
                .responseTimeout(Duration.ofSeconds(60))
                .build();
        admin = viewer.mutate()
                .defaultHeader("Authorization", "Bearer " + ADMIN_TOKEN)
                .build();
    }

    /** Publishes {@link #archiveOf} the id. */
    JsonNode publish(String id, boolean isPrivate) {
        return json(admin.put()
                .uri("/api/v1/titles/{id}?entry=film.webm&durationSeconds=10&private={flag}", id, isPrivate)
                .bodyValue(archiveOf(id))
                .exchange()
                .expectStatus()
                .isCreated());
    }

    /** A film of three pieces and a bit, which differs for each id. */
    static byte[] filmOf(String id) {
        byte[] film = new byte[200_000];
        new Random(id.hashCode()).nextBytes(film);
        return film;
    }

    /** A tar archive with {@code film.webm} and {@code film.vtt}. */
    static byte[] archiveOf(String id) {
        ByteArrayOutputStream archive = new ByteArrayOutputStream();
        try (TarArchiveOutputStream tar = new TarArchiveOutputStream(archive)) {
            addFile(tar, "film.webm", filmOf(id));
            addFile(tar, "film.vtt", SUBTITLES);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return archive.toByteArray();
    }

    static JsonNode json(WebTestClient.ResponseSpec response) {
        return JsonMapper.shared().readTree(bytes(response));
    }

    static byte[] bytes(WebTestClient.ResponseSpec response) {
        return response.expectBody().returnResult().getResponseBodyContent();
    }

    private static void addFile(TarArchiveOutputStream tar, String name, byte[] content) throws IOException {
        TarArchiveEntry entry = new TarArchiveEntry(name);
        entry.setSize(content.length);
        tar.putArchiveEntry(entry);
        tar.write(content);
        tar.closeArchiveEntry();
    }
}
