package dev.headwater.system.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.OutsideDatabase;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.TempFiles;
import java.io.IOException;
import java.io.StringReader;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpResponse;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;
import org.flywaydb.core.Flyway;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Tests how viewers' reports become stored viewings, on a PostgreSQL that the tests can also query and lock. */
class ViewingsIT {

    private static final AtomicInteger VIEWINGS = new AtomicInteger();
    private static OutsideDatabase database;
    private static Program server;
    private static URI origin;

    private final String title = Origins.freshId();

    /** The database starts at the first schema version, which has no viewings, so the server has to migrate it. */
    @BeforeAll
    static void start() throws Exception {
        database = OutsideDatabase.start();
        Flyway.configure()
                .dataSource(database.jdbcUrl(), null, null)
                .target("1")
                .load()
                .migrate();
        sql("insert into title values ('older', decode(repeat('00', 20), 'hex'), 'r',"
                + " gen_random_uuid(), 'a.mp4', 1, 1, 1, 1, 1)");
        server = Program.headwater(
                "up",
                "--data",
                TempFiles.folder(),
                "--host",
                "127.0.0.1",
                "--port",
                0,
                "--jdbc-url",
                database.jdbcUrl(),
                "--viewing-retention",
                "4s",
                "--report-interval",
                "3s");
        origin = server.url();
    }

    @AfterAll
    static void stop() throws Exception {
        server.close();
        database.close();
    }

    @BeforeEach
    void publish() throws IOException {
        Origins.publish(origin, title, Media.noise(1, 10));
    }

    @Test
    void reportsAddUpToAViewingThatIsDeletedInTime() {
        String viewing = newViewing();
        assertThat(report(viewing + "&seq=0&startup=420&watched=2000&parts=3&origin=100&mode=small&estimate=5")
                        .body())
                .asString()
                .isEqualTo("3000");
        await().until(() -> viewings("").size() == 1);
        report(viewing
                + "&seq=1&watched=1500&stalled=500&stalls=1&parts=1&late=1&peers=900&missing=2&referred=2&last=1");

        await().untilAsserted(() -> assertThat(viewings("").get(0).toString())
                .contains(
                        "\"startupSeconds\":0.42,\"watchedSeconds\":3.5,\"stallSeconds\":0.5,"
                                + "\"stalls\":1,\"continuity\":0.75,",
                        "\"originBytes\":100,\"peerBytes\":900,",
                        "\"mode\":\"small\",\"estimatedPeers\":5",
                        "\"missingReferrals\":2"));
        await().atMost(Duration.ofSeconds(30)).until(() -> viewings("").isEmpty());
        assertThat(Http.get(origin + "/api/v1/titles/older").statusCode()).isEqualTo(200);
    }

    @Test
    void whileTheDatabaseHangsDeliveryAndReportsGoOnAndNothingIsLost() throws SQLException {
        // This rule keeps the title's viewings. On a slow machine, the first would otherwise expire before the last had
        // come.
        sql("create rule keep as on delete to viewing where old.title = '" + title + "' do instead nothing");
        try (Connection blocker = DriverManager.getConnection(database.jdbcUrl());
                Statement statement = blocker.createStatement()) {
            blocker.setAutoCommit(false);
            statement.execute("lock table viewing, title, catalog_version in access exclusive mode");
            report(newViewing() + "&watched=1");
            await().until(() -> {
                try (ResultSet waiting = statement.executeQuery(
                        "select from pg_locks where not granted and relation = 'viewing'::regclass")) {
                    return waiting.next();
                }
            });

            for (int viewer = 0; viewer < 200; viewer++) {
                assertThat(report(newViewing() + "&watched=1").statusCode()).isEqualTo(200);
                assertThat(Http.get(origin + "/titles/" + title + "/s000.ts").body())
                        .hasSize(10);
            }
            assertThat(Http.getAsAdmin(origin + "/api/v1/overview").statusCode())
                    .isEqualTo(200);
            assertThat(Http.metric(origin, "headwater_viewings_waiting")).isGreaterThanOrEqualTo(200);
            blocker.commit();
        }

        await().until(() -> viewings("&limit=1000").size() == 201);
    }

    @Test
    void pagesAndTheExportHaveEveryViewingOnceAndTextStaysText() throws Exception {
        sql("insert into viewing select gen_random_uuid(), '" + title
                + "', 'plain', '=cmd|\"a,b\"', '2040-01-01Z'::timestamptz + n / 7 * interval '1 min',"
                + " '2041-01-01Z', null, null, null, n, 0, 0, 0, 0, 12345678901234, 0, 0, 0, 0, 0, 0, 0, 0,"
                + " gen_random_uuid() from generate_series(1, 2500) n");

        List<String> paged = new ArrayList<>();
        for (String after = ""; after != null; ) {
            JsonNode page = Http.json(Http.getAsAdmin(origin + "/api/v1/viewings?limit=900&title=" + title + after));
            page.get("viewings").forEach(viewing -> paged.add(viewing.get("id").asString()));
            after = page.has("next") ? "&after=" + page.get("next").asString() : null;
        }
        String csv = new String(
                Http.getAsAdmin(origin + "/api/v1/viewings.csv?title=" + title).body(), UTF_8);
        List<CSVRecord> rows = CSVFormat.RFC4180
                .builder()
                .setHeader()
                .get()
                .parse(new StringReader(csv))
                .getRecords();

        assertThat(paged)
                .hasSize(2500)
                .doesNotHaveDuplicates()
                .isEqualTo(rows.stream().map(row -> row.get("id")).toList());
        assertThat(rows.get(0).toMap())
                .containsEntry("session", "'=cmd|\"a,b\"")
                .containsEntry("originBytes", "12345678901234")
                .containsEntry("startupSeconds", "")
                .containsEntry("startedAt", "2040-01-01T05:57:00Z");
        assertThat(viewings("&since=2040-01-01T02:01:00+02:00&until=2040-01-01T00:03:00Z"))
                .hasSize(14);
        JsonNode schemas = Http.json(Http.get(origin + "/api/v1/openapi.json")).at("/components/schemas");
        assertThat(schemas.at("/Viewing/properties").propertyNames())
                .containsExactlyElementsOf(List.copyOf(rows.get(0).toMap().keySet())
                        .subList(1, rows.get(0).size()));
        assertThat(Http.json(Http.getAsAdmin(origin + "/api/v1/overview")).propertyNames())
                .isSubsetOf(schemas.at("/Overview/properties").propertyNames())
                .containsAll(schemas.at("/Overview/required")
                        .valueStream()
                        .map(JsonNode::asString)
                        .toList());
    }

    @Test
    void onlyTheAdminMayRead() {
        assertThat(List.of(
                        "/api/v1/viewings",
                        "/api/v1/viewings.csv",
                        "/api/v1/overview",
                        "/api/v1/%76iewings",
                        "/api;a/v1/overview;b",
                        "/%61pi/v1/overview",
                        "/api/v1/titles/../overview",
                        "//api/v1/overview"))
                .allSatisfy(path -> assertThat(Http.get(origin + path).statusCode())
                        .as(path)
                        .isIn(401, 404, 400));
        assertThat(Http.get(origin + "/api/v1/viewings").statusCode()).isEqualTo(401);
        assertThat(List.of("limit=0", "since=yesterday", "after=x", "title=a/b"))
                .allSatisfy(query -> assertThat(Http.getAsAdmin(origin + "/api/v1/viewings?" + query)
                                .statusCode())
                        .isEqualTo(400));
    }

    @Test
    void aBadReportIsRefusedInWordsAndALongOneUnread() throws IOException {
        assertThat(Http.json(report("title=" + title)).get("detail").asString()).contains("'viewing' is absent");
        assertThat(report("title=unknown&" + newViewing()).statusCode()).isEqualTo(404);

        for (String framing : List.of(
                "Content-Length: 99999999999\r\n\r\n",
                "Transfer-Encoding: chunked\r\n\r\nffffff\r\n" + "x".repeat(2_000))) {
            try (Socket socket = new Socket(origin.getHost(), origin.getPort())) {
                socket.setSoTimeout(5_000);
                socket.getOutputStream()
                        .write(("POST /swarm/v1/reports HTTP/1.1\r\nHost: a\r\n" + framing).getBytes(UTF_8));
                assertThat(socket.getInputStream().readNBytes(12)).asString().isEqualTo("HTTP/1.1 413");
            }
        }
    }

    private String newViewing() {
        return String.format("viewing=%032x&title=%s&kind=agent", VIEWINGS.incrementAndGet(), title);
    }

    private List<JsonNode> viewings(String query) {
        return Http.json(Http.getAsAdmin(origin + "/api/v1/viewings?title=" + title + query))
                .get("viewings")
                .valueStream()
                .toList();
    }

    private static HttpResponse<byte[]> report(String form) {
        return Http.send("POST", origin + "/swarm/v1/reports", form.getBytes(UTF_8));
    }

    private static void sql(String command) throws SQLException {
        try (Connection connection = DriverManager.getConnection(database.jdbcUrl());
                Statement statement = connection.createStatement()) {
            statement.execute(command);
        }
    }
}
