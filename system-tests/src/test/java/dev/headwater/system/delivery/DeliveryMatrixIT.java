package dev.headwater.system.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.origin.PieceAddress;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.qos.Report;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.system.rig.Certificate;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.RawClient;
import dev.headwater.system.rig.RawClient.Response;
import dev.headwater.system.rig.S3Server;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.TempFiles;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Checks the delivered bytes for every combination of TLS, an egress limit and S3, and for every kind of request. A
 * segment here is long enough to span many TLS records, many slices of the egress limit, and three blocks of the S3
 * cache.
 */
@Order(StartOrder.LONG)
@ParameterizedClass(name = "TLS {0}, limit {1}, bucket {2}")
@CsvSource({
    "true, true, true", "true, true, false", "true, false, true", "true, false, false",
    "false, true, true", "false, true, false", "false, false, true", "false, false, false"
})
class DeliveryMatrixIT {
    private static final String SITE = "https://www.example.com";
    private static final Certificate CERTIFICATE = Certificate.make("origin");
    private static final Map<Boolean, Published> BY_PRIVACY = new HashMap<>();
    private static Path folder;
    private static byte[] segment;
    private static Program up;

    @Parameter(0)
    private boolean hasTls;

    @Parameter(1)
    private boolean hasLimit;

    @Parameter(2)
    private boolean hasBucket;

    /** A published title. The prefix goes before each route's path, and holds the token of a private title. */
    private record Published(String id, String prefix) {
        String file(String name) {
            return "GET " + prefix + "/titles/" + id + "/" + name;
        }
    }

    private record Exchange(String request, int status, byte[] body) {}

    @BeforeAll
    static void makeMedia() throws IOException {
        folder = Media.noise(2, 2_300_000);
        segment = Files.readAllBytes(folder.resolve("s001.ts"));
        Files.writeString(folder.resolve("tiny.vtt"), "WEBVTT\n");
        // This file is longer than a block of the S3 cache, and even when compressed it is longer than one slice.
        Files.writeString(
                folder.resolve("words.vtt"),
                new Random(1).longs(70_000).mapToObj(Long::toString).collect(Collectors.joining("\n", "WEBVTT\n", "")));
    }

    @BeforeParameterizedClassInvocation
    static void start(boolean hasTls, boolean hasLimit, boolean hasBucket) throws IOException {
        List<String> call =
                new ArrayList<>(List.of("up", "--data=" + TempFiles.folder(), "--host=127.0.0.1", "--port=0"));
        call.add("--allow-origin=" + SITE);
        call.addAll(hasTls ? CERTIFICATE.options() : List.of());
        call.addAll(hasLimit ? List.of("--egress-limit=400mbit") : List.of());
        call.addAll(
                hasBucket
                        ? List.of("--s3-bucket=" + S3Server.newBucket(), "--s3-endpoint=" + S3Server.endpoint())
                        : List.of());
        up = Program.headwaterWith(
                Map.of(
                        "HEADWATER_ADMIN_TOKEN",
                        Program.TOKEN,
                        "AWS_ACCESS_KEY_ID",
                        S3Server.ACCESS_KEY,
                        "AWS_SECRET_ACCESS_KEY",
                        S3Server.SECRET_KEY),
                call.toArray());
        try (RawClient admin = connect()) {
            assertThat(admin.publish("open", folder).status()).isEqualTo(201);
            BY_PRIVACY.put(false, new Published("open", ""));
            assertThat(admin.publish("closed?private=true", folder).status()).isEqualTo(201);
            String token = admin.ask("POST /api/v1/titles/closed/tokens", RawClient.ADMIN)
                    .json()
                    .get("token")
                    .asString();
            BY_PRIVACY.put(true, new Published("closed", "/t/" + token));
        }
    }

    @AfterParameterizedClassInvocation
    static void stop() {
        up.close();
        assertThat(up.errors()).doesNotContain("WARN", "ERROR");
    }

    @ParameterizedTest(name = "private {0}, pipelined {1}")
    @CsvSource({"false, false", "false, true", "true, false", "true, true"})
    void wholeFilesRangesPiecesAndTheWebSeedComeRightOnOneConnection(boolean isPrivate, boolean isPipelined)
            throws IOException {
        try (RawClient client = connect()) {
            List<Exchange> exchanges = exchangesFor(BY_PRIVACY.get(isPrivate), client);
            if (isPipelined) {
                client.send(exchanges.stream().map(Exchange::request).collect(Collectors.joining()));
            }
            for (Exchange exchange : exchanges) {
                Response response =
                        client.send(isPipelined ? "" : exchange.request()).next();

                assertThat(response.status()).as(exchange.request()).isEqualTo(exchange.status());
                assertThat(Arrays.mismatch(response.body(), exchange.body()))
                        .as(exchange.request())
                        .isEqualTo(-1);
            }
        }
    }

    @Test
    void aClientThatPipelinesHundredsAndThenClosesItsSideGetsThemAll() throws IOException {
        String file = BY_PRIVACY.get(false).file("s001.ts");
        try (RawClient client = connect()) {
            client.send(RawClient.head(file));
            client.send(IntStream.range(0, 300)
                    .mapToObj(at -> RawClient.head(file, "Range: bytes=" + at + "-" + at))
                    .collect(Collectors.joining()));
            client.closeOwnSide();

            assertThat(Arrays.mismatch(client.next().body(), segment)).isEqualTo(-1);
            for (int at = 0; at < 300; at++) {
                assertThat(client.next().body()).containsExactly(segment[at]);
            }
            assertThat(client.rest()).isEmpty();
        }
    }

    @Test
    void textIsCompressedForAClientThatTakesItUnlessItAsksForARange() throws IOException {
        Published title = BY_PRIVACY.get(true);
        byte[] words = Files.readAllBytes(folder.resolve("words.vtt"));
        String gzip = "Accept-Encoding: br, gzip";
        try (RawClient client = connect()) {
            Response packed = client.ask(title.file("words.vtt"), gzip);
            Response plain = client.ask(title.file("words.vtt"), "Accept-Encoding: gzip;q=0");
            String known = "If-None-Match: " + packed.headers().get("etag");

            assertThat(new GZIPInputStream(new ByteArrayInputStream(packed.body())))
                    .hasBinaryContent(words);
            assertThat(packed.headers())
                    .containsEntry("content-encoding", "gzip")
                    .containsEntry("etag", "W/" + plain.headers().get("etag"))
                    .containsEntry("cache-control", "private, max-age=3600");
            assertThat(List.of(packed, plain))
                    .allMatch(response -> response.headers().get("vary").equals("Accept-Encoding, Origin"));
            assertThat(Arrays.mismatch(plain.body(), words)).isEqualTo(-1);
            assertThat(client.ask(title.file("words.vtt"), gzip, known).status())
                    .isEqualTo(304);
            assertThat(client.ask(title.file("words.vtt"), gzip, "Range: bytes=0-5")
                            .body())
                    .asString()
                    .isEqualTo("WEBVTT");
            assertThat(client.ask(title.file("tiny.vtt"), gzip).body())
                    .asString()
                    .isEqualTo("WEBVTT\n");
            assertThat(client.ask(title.file("s001.ts"), gzip).headers()).doesNotContainKey("content-encoding");
        }
    }

    @Test
    void onlyANamedSiteMaySendCredentials() throws IOException {
        String file = BY_PRIVACY.get(false).file("tiny.vtt");
        try (RawClient client = connect()) {
            for (String request :
                    List.of(file, file + ".absent", file.replace("GET", "OPTIONS"), "OPTIONS " + Report.PATH)) {
                assertThat(client.ask(request, "Origin: " + SITE).headers())
                        .containsEntry("access-control-allow-origin", SITE)
                        .containsEntry("access-control-allow-credentials", "true");
                assertThat(client.ask(request, "Origin: https://other.example").headers())
                        .containsEntry("access-control-allow-origin", "*")
                        .doesNotContainKey("access-control-allow-credentials");
            }
            assertThat(client.ask(
                                    file.replace("GET", "OPTIONS"),
                                    "Origin: " + SITE,
                                    "Access-Control-Request-Headers: cmcd-request")
                            .headers())
                    .containsEntry("access-control-allow-headers", "cmcd-request");
            assertThat(client.ask("GET /api/v1/titles", "Origin: " + SITE).headers())
                    .doesNotContainKey("access-control-allow-origin");
        }
    }

    /** {@link #stop} also checks that none of these clients has caused a warning in the log. */
    @Test
    void clientsThatHangUpAtAnyMomentCostTheNextNothing() throws IOException {
        Published title = BY_PRIVACY.get(false);
        List<String> requests = List.of(
                RawClient.head(title.file("s000.ts")),
                RawClient.head(title.file("words.vtt"), "Accept-Encoding: gzip"),
                RawClient.head("GET /torrents/open.torrent"),
                RawClient.head("GET /api/v1/titles"),
                RawClient.head("POST " + Report.PATH, "Content-Length: 100") + "viewing=",
                RawClient.head("PUT /api/v1/titles/broken", RawClient.ADMIN, "Content-Length: 100000") + "half");
        for (int turn = 0; turn < 5 * requests.size(); turn++) {
            try (RawClient client = connect().send(requests.get(turn % requests.size()))) {
                if (turn % requests.size() == 0 && turn % 4 == 0) {
                    client.nextHead();
                }
            }
        }

        try (RawClient client = connect()) {
            assertThat(Arrays.mismatch(client.ask(title.file("s001.ts")).body(), segment))
                    .isEqualTo(-1);
        }
    }

    private static List<Exchange> exchangesFor(Published title, RawClient client) throws IOException {
        Manifest manifest = Briefing.decode(
                        Bytes.adopt(client.ask("GET " + title.prefix() + Briefing.PREFIX + title.id())
                                .body()))
                .manifest();
        int piece = manifest.layout().pieceAt(manifest.indexOf("s001.ts"), 1 << 20);
        int pieceLength = manifest.layout().pieceLength();
        Dictionary torrent = Dictionary.decode(
                Bytes.adopt(client.ask("GET " + title.prefix() + "/torrents/" + title.id() + ".torrent")
                        .body()));
        String webSeed = "GET "
                + URI.create(torrent.list("url-list").get(0).asBytes().text()).getPath() + title.id();
        int padding = pieceLength - segment.length % pieceLength;
        byte[] pieceBytes = Arrays.copyOfRange(segment, 1 << 20, (1 << 20) + pieceLength);
        String pieceTarget = new PieceRequest(manifest.infoHash(), piece, Reason.DEADLINE, 0, null).target();
        List<Exchange> exchanges = new ArrayList<>(List.of(
                new Exchange(RawClient.head(title.file("s001.ts")), 200, segment),
                range(title.file("s001.ts"), 70_001, 2_200_000),
                new Exchange(RawClient.head("GET " + title.prefix() + pieceTarget), 200, pieceBytes),
                range(webSeed + "/s001.ts", 4 * pieceLength, segment.length),
                new Exchange(RawClient.head(webSeed + "/.pad/" + padding), 200, new byte[padding]),
                new Exchange(
                        RawClient.head(title.file("s000.ts")), 200, Files.readAllBytes(folder.resolve("s000.ts")))));
        if (title.prefix().isEmpty()) {
            exchanges.add(new Exchange(
                    RawClient.head("GET " + new PieceAddress(manifest.infoHash(), piece).path() + ".bin"),
                    200,
                    pieceBytes));
        }
        return exchanges;
    }

    private static Exchange range(String line, int from, int to) {
        return new Exchange(
                RawClient.head(line, "Range: bytes=" + from + "-" + (to - 1)),
                206,
                Arrays.copyOfRange(segment, from, to));
    }

    private static RawClient connect() throws IOException {
        return new RawClient(up.url(), CERTIFICATE);
    }
}
