package dev.headwater.system.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.awaitility.Awaitility.await;

import dev.headwater.agent.Agent;
import dev.headwater.agent.AgentSettings;
import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.PercentEncoding;
import dev.headwater.swarm.http.AllowedOrigins;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.system.rig.Agents;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.InterceptingProxy;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.RawClient;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.TempFiles;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.ResourceLock;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.json.JsonMapper;

/** A player must not be able to tell the origin from an agent, whether or not the agent is in the title's swarm. */
@Order(StartOrder.BRIEF)
class DeliveryContractIT {
    private static final String ODD_NAME = "caf\u00e9 [1]+100%.TS";
    private static final String KEY = "sixteen byte key";

    @RegisterExtension
    private static final Agents AGENTS = new Agents();

    private static TitleView title;
    private static byte[] segment;
    private static InterceptingProxy withoutBriefings;

    enum Source {
        ORIGIN,
        AGENT_IN_THE_SWARM,
        AGENT_WITHOUT_A_BRIEFING
    }

    @BeforeAll
    static void publish() throws IOException {
        Path folder = Media.noise(2, 1_500_000);
        segment = Files.readAllBytes(folder.resolve("s001.ts"));
        Files.writeString(folder.resolve("secret.bin"), KEY);
        Files.writeString(folder.resolve("empty.txt"), "");
        Files.writeString(
                folder.resolve("index.m3u8"),
                "#EXTM3U\n#EXT-X-KEY:METHOD=AES-128,URI=\"secret.bin\"\n"
                        + "#EXTINF:2,\ns000.ts\n#EXTINF:2,\ns001.ts\n#EXT-X-ENDLIST\n");
        // The tests' JVM may be in an ASCII locale, where Java cannot name this file, so a shell makes it. The launcher
        // gives the product a UTF-8 locale.
        Program.start("sh", "-c", "printf odd > \"$0/$(printf 'cafe\\314\\201 [1]+100%%.TS')\"", folder)
                .finish()
                .succeeded();
        String id = Origins.freshId();
        Map<String, String> ascii = Map.of("LC_ALL", "C", "HEADWATER_ADMIN_TOKEN", Program.TOKEN);
        title = new JsonMapper()
                .readValue(
                        Program.headwaterWith(
                                        ascii, "publish", folder, "--id", id, "--server", Origins.shared(), "--json")
                                .finish()
                                .succeeded()
                                .output(),
                        TitleView.class);
        withoutBriefings = new InterceptingProxy(Origins.shared()).fail(Briefing.PREFIX);
    }

    @AfterAll
    static void stop() {
        withoutBriefings.close();
    }

    @ParameterizedTest
    @EnumSource
    void rangesGiveTheRightBytes(Source source) throws IOException {
        String url = rootAt(source) + "s001.ts";
        int length = segment.length;

        assertRange(url, "0-1", 0, 2);
        assertRange(url, "65535-400000", 65_535, 400_001);
        assertRange(url, "1000-", 1000, length);
        assertRange(url, "-7", length - 7, length);
        assertThat(Http.get(url).body()).isEqualTo(segment);
        HttpResponse<byte[]> past = Http.get(url, "Range", "bytes=" + length + "-");
        assertThat(past.statusCode()).isEqualTo(416);
        assertThat(past.headers().firstValue("Content-Range")).contains("bytes */" + length);
    }

    @ParameterizedTest
    @EnumSource
    void headersAndValidatorsAreTheOriginsOwn(Source source) throws IOException {
        String url = rootAt(source) + "s001.ts";
        String etag = Http.get(rootAt(Source.ORIGIN) + "s001.ts", "Range", "bytes=0-0")
                .headers()
                .firstValue("ETag")
                .orElseThrow();

        HttpResponse<byte[]> head = Http.send("HEAD", url, new byte[0]);

        assertThat(head.headers().map())
                .contains(
                        entry("content-length", List.of("" + segment.length)),
                        entry("content-type", List.of("video/mp2t")),
                        entry("etag", List.of(etag)),
                        entry("accept-ranges", List.of("bytes")),
                        entry("access-control-allow-origin", List.of("*")));
        assertThat(head.headers().firstValue("Access-Control-Expose-Headers"))
                .get()
                .asString()
                .contains("Content-Range", "Content-Length", "Accept-Ranges", "ETag");
        assertThat(Http.get(url, "If-None-Match", etag).statusCode()).isEqualTo(304);
        assertThat(Http.get(url, "Range", "bytes=5-6", "If-Range", etag).body()).hasSize(2);
        assertThat(Http.get(url, "Range", "bytes=5-6", "If-Range", "\"old\"").body())
                .isEqualTo(segment);
        assertThat(Http.send("OPTIONS", url, new byte[0]).headers().firstValue("Access-Control-Allow-Headers"))
                .get()
                .asString()
                .contains("Range");
    }

    @ParameterizedTest
    @EnumSource
    void oddFilesAndWrongAddressesAreAnsweredAlike(Source source) throws IOException {
        String root = rootAt(source);

        assertThat(Http.text(root + PercentEncoding.encode(Bytes.utf8(ODD_NAME)) + "?x=1"))
                .isEqualTo("odd");
        assertThat(rawGet(URI.create(root), "caf%C3%A9%20[1]+100%.TS"))
                .startsWith("HTTP/1.1 200")
                .endsWith("odd");
        assertThat(Http.text(root + "secret.bin")).isEqualTo(KEY);
        assertThat(Http.get(root + "empty.txt"))
                .extracting(HttpResponse::statusCode, response -> response.body().length)
                .containsExactly(200, 0);
        assertThat(Http.get(root + ".pad/77").body()).isEqualTo(new byte[77]);
        for (String shortAddress : List.of(root, root.substring(0, root.length() - 1))) {
            String location =
                    Http.get(shortAddress).headers().firstValue("Location").orElseThrow();
            // Java keeps a ".." that climbs past the root, which RFC 3986 and players drop.
            assertThat(URI.create(shortAddress).resolve(location).toString().replace("/../", "/"))
                    .isEqualTo(root + "index.m3u8");
        }
        assertThat(List.of("/secret.bin", "%5Csecret.bin"))
                .allMatch(name -> Http.text(root + name).equals(KEY));
        for (String absent : List.of("nothing.ts", "%2e%2e/%2e%2e/index", "../unknown/index.m3u8")) {
            assertThat(Http.json(Http.get(root + absent)).get("status").asInt())
                    .as(absent)
                    .isEqualTo(404);
        }
        assertThat(Http.send("DELETE", root + "s001.ts", new byte[0]).statusCode())
                .isEqualTo(405);
    }

    @ParameterizedTest
    @EnumSource
    void aClientThatPipelinesHundredsAndThenClosesItsSideGetsThemAll(Source source) throws IOException {
        URI file = URI.create(rootAt(source) + "s001.ts");
        try (RawClient client = new RawClient(file)) {
            client.send(IntStream.range(0, 300)
                            .mapToObj(at -> RawClient.head("GET " + file.getPath(), "Range: bytes=" + at + "-" + at))
                            .collect(Collectors.joining())
                    + RawClient.head("GET " + file.getPath()));
            client.closeOwnSide();

            for (int at = 0; at < 300; at++) {
                assertThat(client.next().body()).containsExactly(segment[at]);
            }
            assertThat(Arrays.mismatch(client.next().body(), segment)).isEqualTo(-1);
            assertThat(client.rest()).isEmpty();
        }
    }

    @Test
    void anAgentLetsANamedSiteSendCredentials() throws IOException {
        InetSocketAddress anyPort = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
        String site = "https://www.example.com";
        try (Agent agent = Agent.start(new AgentSettings(
                Origins.shared(),
                anyPort,
                anyPort,
                TempFiles.folder(),
                0,
                0,
                Duration.ZERO,
                false,
                List.of(),
                new AllowedOrigins(List.of(site))))) {
            assertThat(Http.get(agent.gatewayUrl() + "/titles/" + title.id() + "/index.m3u8", "Origin", site)
                            .headers()
                            .map())
                    .contains(
                            entry("access-control-allow-origin", List.of(site)),
                            entry("access-control-allow-credentials", List.of("true")),
                            entry("vary", List.of("Origin")));
        }
    }

    /** The counter covers all titles, so no other test may be using the origin. */
    @Test
    @ResourceLock(Origins.EXCLUSIVE)
    void theOriginCountsWhatLeftAndWhy() throws IOException {
        URI origin = Origins.exclusive().url();
        Path folder = Media.noise(1, 1_500_000);
        byte[] segment = Files.readAllBytes(folder.resolve("s000.ts"));
        TitleView title = Origins.publish(origin, Origins.freshId(), folder);
        double before = Http.metric(origin, "headwater_origin_sent_bytes_total{reason=\"deadline\"}");

        byte[] piece = Http.get(origin
                        + new PieceRequest(
                                        InfoHash.fromHex(title.infoHash()),
                                        title.pieces() - 1,
                                        Reason.DEADLINE,
                                        0,
                                        null)
                                .target())
                .body();

        assertThat(piece)
                .isEqualTo(Arrays.copyOfRange(
                        segment, segment.length - segment.length % title.pieceLength(), segment.length));
        await().until(() ->
                Http.metric(origin, "headwater_origin_sent_bytes_total{reason=\"deadline\"}") == before + piece.length);
        assertThat(Http.get(origin
                                + new PieceRequest(
                                                InfoHash.fromHex(title.infoHash()),
                                                title.pieces(),
                                                Reason.DEADLINE,
                                                0,
                                                null)
                                        .target())
                        .statusCode())
                .isEqualTo(404);
        assertThat(Http.text(origin + "/health")).contains("\"UP\"");
    }

    private static String rootAt(Source source) throws IOException {
        URI base = Origins.shared();
        if (source == Source.AGENT_IN_THE_SWARM) {
            Agent agent = AGENTS.start(base);
            Agents.join(agent, title);
            base = agent.gatewayUrl();
        } else if (source == Source.AGENT_WITHOUT_A_BRIEFING) {
            base = AGENTS.start(withoutBriefings.url()).gatewayUrl();
        }
        return base + "/titles/" + title.id() + "/";
    }

    private static void assertRange(String url, String range, int from, int to) {
        HttpResponse<byte[]> response = Http.get(url, "Range", "bytes=" + range);
        assertThat(response.headers().firstValue("Content-Range"))
                .contains("bytes " + from + "-" + (to - 1) + "/" + segment.length);
        assertThat(response.body()).isEqualTo(Arrays.copyOfRange(segment, from, to));
    }

    /** Browsers and ffmpeg leave brackets and a lone percent sign as they are, which {@link URI} will not. */
    private static String rawGet(URI root, String name) throws IOException {
        try (Socket socket = new Socket(root.getHost(), root.getPort())) {
            socket.setSoTimeout(10_000);
            socket.getOutputStream()
                    .write(("GET " + root.getPath() + name
                                    + " HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n")
                            .getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }
}
