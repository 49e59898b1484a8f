package dev.headwater.tracker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.backplane.cluster.Deployment;
import dev.headwater.backplane.titles.Listing;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.backplane.tokens.Keyring;
import dev.headwater.backplane.tokens.TokenKey;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.tracker.internal.udp.UdpListener;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.context.TestConfiguration;
import org.springframework.boot.test.web.server.LocalServerPort;
import org.springframework.context.annotation.Bean;
import org.springframework.test.web.reactive.server.WebTestClient;
import org.springframework.web.reactive.socket.WebSocketMessage;
import org.springframework.web.reactive.socket.client.ReactorNettyWebSocketClient;
import reactor.core.publisher.Mono;
import tools.jackson.databind.json.JsonMapper;

/** Starts the application once, and talks to it over each protocol. Every test has a title of its own. */
@SpringBootTest(
        webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT,
        properties = {
            "server.address=127.0.0.1",
            "headwater.tracker.announce-interval=45s",
            "headwater.tracker.sites=office=10.1.0.0/16",
            "headwater.tracker.ice-servers=stun:stun.example:3478",
            "spring.autoconfigure.exclude=org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration",
            "spring.main.banner-mode=off",
            "logging.level.root=warn"
        })
class TrackerApplicationTest {
    private static final Duration TIMEOUT = Duration.ofSeconds(30);

    @Autowired
    private TitleDirectory titles;

    @LocalServerPort
    private int port;

    private WebTestClient http;

    /** The database only supplies the list of titles and a secret, so the test supplies those itself. */
    @TestConfiguration(proxyBeanMethods = false)
    static class WithoutDatabase {
        @Bean
        static BeanDefinitionRegistryPostProcessor removeDatabaseReaders() {
            return beans -> List.of("catalogWatcher", "deployment").forEach(beans::removeBeanDefinition);
        }

        @Bean
        Deployment fixedDeployment() {
            return new Deployment(new UUID(0, 0), Bytes.utf8("secret"));
        }
    }

    @BeforeEach
    void connect() {
        http = WebTestClient.bindToServer()
                .baseUrl("http://127.0.0.1:" + port)
                .responseTimeout(TIMEOUT)
                .build();
    }

    @Test
    void propertiesAndDefaultsBecomeTheSettings(@Autowired TrackerSettings settings) {
        assertThat(settings)
                .isEqualTo(new TrackerSettings(
                        new InetSocketAddress("127.0.0.1", 0),
                        Duration.ofSeconds(45),
                        List.of(Site.parse("office=10.1.0.0/16")),
                        List.of(new IceServer("stun:stun.example:3478", "", "")),
                        0,
                        10_000));
    }

    @Test
    void anAnnounceIsToldOfEarlierPeersAndAScrapeCountsThem() {
        String swarm = publish("a", false);
        announce(swarm, 6881, "");
        Dictionary reply = announce(swarm, 6882, "");

        assertThat(reply.integer("interval", 0, 1000)).isEqualTo(45);
        assertThat(reply.bytes("peers").hex()).isEqualTo("7f0000011ae1");
        assertThat(get("/scrape?info_hash=" + swarm)
                        .dictionary("files")
                        .dictionary(swarm)
                        .integer("incomplete", 0, 9))
                .isEqualTo(2);
    }

    @Test
    void anAnnounceForAnUnpublishedTitleIsRefusedAndCounted() {
        assertThat(announce("z".repeat(20), 6881, "").text("failure reason"))
                .isEqualTo("no published title has this info hash");
        assertThat(http.get()
                        .uri("/metrics")
                        .exchange()
                        .returnResult(String.class)
                        .getResponseBody()
                        .collectList()
                        .block(TIMEOUT))
                .filteredOn(line -> line.contains("action=\"announce\",outcome=\"refused\",protocol=\"http\""))
                .singleElement()
                .asString()
                .doesNotEndWith(" 0.0");
    }

    @Test
    void aPrivateTitleNeedsItsTokenAndIsHiddenFromAScrapeWithoutIt() {
        String swarm = publish("b", true);
        String token = "&token="
                + titles.keyring()
                        .sign(new TitleId("b"), Instant.now().plusSeconds(600))
                        .text();

        assertThat(announce(swarm, 6881, "").text("failure reason")).contains("needs a token");
        assertThat(announce(swarm, 6881, token).integer("incomplete", 0, 9)).isOne();
        assertThat(get("/scrape?info_hash=" + swarm).dictionary("files").has(swarm))
                .isFalse();
        assertThat(get("/scrape?info_hash=" + swarm + token).dictionary("files").has(swarm))
                .isTrue();
    }

    @Test
    void aUdpAnnounceIsToldOfAPeerThatAnnouncedOverHttp(@Autowired UdpListener udp) throws IOException {
        String swarm = publish("c", false);
        announce(swarm, 6881, "");
        try (DatagramSocket socket = new DatagramSocket(0, udp.localAddress().getAddress())) {
            socket.connect(udp.localAddress());
            socket.setSoTimeout((int) TIMEOUT.toMillis());
            Bytes connected = exchange(socket, ByteBuffer.allocate(16).putLong(0x41727101980L));
            ByteBuffer announce = ByteBuffer.allocate(98)
                    .put(connected.slice(8, 8).buffer())
                    .putInt(1)
                    .putInt(7)
                    .put(swarm.getBytes(UTF_8))
                    .put("u".repeat(20).getBytes(UTF_8))
                    .putInt(92, 50)
                    .putShort(96, (short) 6882);

            // The action, the transaction, the interval, one leecher, one seeder (this peer), and the other's address.
            assertThat(exchange(socket, announce).hex())
                    .isEqualTo("00000001" + "00000007" + "0000002d" + "00000001" + "00000001" + "7f0000011ae1");
        }
    }

    @Test
    void aWebSocketOnTheAnnounceUrlIsToldTheIceServers() {
        String announce = JsonMapper.shared()
                .writeValueAsString(Map.of(
                        "action",
                        "announce",
                        "info_hash",
                        publish("d", false),
                        "peer_id",
                        "w".repeat(20),
                        "hw_v1",
                        Map.of("want", 1)));
        CompletableFuture<String> reply = new CompletableFuture<>();

        new ReactorNettyWebSocketClient()
                .execute(
                        URI.create("ws://127.0.0.1:" + port + "/announce"),
                        session -> session.send(Mono.just(session.textMessage(announce)))
                                .thenMany(session.receive().map(WebSocketMessage::getPayloadAsText))
                                .next()
                                .doOnNext(reply::complete)
                                .then())
                .block(TIMEOUT);

        assertThat(JsonMapper.shared()
                        .readTree(reply.getNow("{}"))
                        .at("/hw_v1/ice/0/urls")
                        .asString())
                .isEqualTo("stun:stun.example:3478");
    }

    /** Returns the info hash, which is the id twenty times over and so needs no escaping. */
    private String publish(String id, boolean isPrivate) {
        String swarm = id.repeat(20);
        titles.replaceAll(
                List.of(new Listing(new TitleId(id), new InfoHash(Bytes.utf8(swarm)), UUID.randomUUID(), isPrivate)),
                new Keyring(List.of(TokenKey.generate(Instant.EPOCH)), null));
        return swarm;
    }

    private Dictionary announce(String swarm, int peerPort, String extraQuery) {
        return get("/announce?info_hash=%s&peer_id=%020d&port=%d&uploaded=0&downloaded=0&left=1%s"
                .formatted(swarm, peerPort, peerPort, extraQuery));
    }

    private Dictionary get(String target) {
        return Dictionary.decode(Bytes.adopt(http.get()
                .uri(target)
                .exchange()
                .expectStatus()
                .isOk()
                .expectBody()
                .returnResult()
                .getResponseBody()));
    }

    private static Bytes exchange(DatagramSocket socket, ByteBuffer request) throws IOException {
        socket.send(new DatagramPacket(request.array(), request.capacity()));
        DatagramPacket reply = new DatagramPacket(new byte[1500], 1500);
        socket.receive(reply);
        return Bytes.adopt(reply.getData()).slice(0, reply.getLength());
    }
}
