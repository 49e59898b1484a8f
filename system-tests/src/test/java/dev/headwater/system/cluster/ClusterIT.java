package dev.headwater.system.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headwater.agent.Agent;
import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.origin.PieceAddress;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.Whereabouts;
import dev.headwater.system.rig.Agents;
import dev.headwater.system.rig.Announces;
import dev.headwater.system.rig.Browser;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.MetricsPage;
import dev.headwater.system.rig.Nginx;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Pod;
import dev.headwater.system.rig.Ports;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.Prometheus;
import dev.headwater.system.rig.ReplicatedStack;
import dev.headwater.system.rig.S3Server;
import dev.headwater.system.rig.SignallingClient;
import dev.headwater.system.rig.StartOrder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;
import tools.jackson.databind.JsonNode;

/** Tests two servers and two trackers, started as k8s/ says. The tests that break parts of the stack come last. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Order(StartOrder.LONG)
class ClusterIT {
    private static final Duration TIMEOUT = Duration.ofSeconds(30);

    private static final int LATE = Order.DEFAULT + 1;

    @AutoClose
    private static ReplicatedStack stack;

    @RegisterExtension
    private final Agents agents = new Agents();

    @BeforeAll
    static void start() throws IOException {
        stack = new ReplicatedStack();
        stack.watchLoops();
    }

    @Test
    @Order(1)
    void replicasThatStartTogetherMigrateOnceFindEachOtherAndLogJson() {
        assertThat(stack.pods()).allSatisfy(pod -> {
            await().atMost(TIMEOUT).until(() -> pod.metric("headwater_replicas") == 2);
            assertThat(pod.program().errors()).doesNotContain("WARN", "ERROR");
        });
        assertThat(Http.json(Http.getAsAdmin(stack.server(0).url() + "/api/v1/keys"))
                        .findValues("id"))
                .hasSize(1)
                .isEqualTo(Http.json(Http.getAsAdmin(stack.server(1).url() + "/api/v1/keys"))
                        .findValues("id"));
    }

    @Test
    void eachRequestOfAnUploadMayReachAnotherServerAndBothServeTheTitleAtOnce() throws IOException {
        byte[] film = new byte[3_000_000];
        new Random(1).nextBytes(film);
        String id = Origins.freshId();
        byte[] declaration = ("{\"id\": \"" + id
                        + "\", \"durationSeconds\": 9, \"files\": [{\"path\": \"a.avi\", \"bytes\": 3000000}]}")
                .getBytes(UTF_8);
        String first = Http.json(stack.send("POST", 0, "uploads", declaration))
                .get("ticket")
                .asString();
        assertThat(stack.send("PUT", 1, "uploads/" + first + "?offset=0", Arrays.copyOf(film, 1_000_001))
                        .statusCode())
                .isEqualTo(204);
        assertThat(stack.send("PUT", 0, "uploads/" + first + "?offset=7", new byte[1])
                        .statusCode())
                .isEqualTo(400);
        stack.send("PUT", 0, "uploads/" + first + "?offset=1000001", Arrays.copyOfRange(film, 1_000_001, 2_000_000));

        JsonNode again = Http.json(stack.send("POST", 1, "uploads", declaration));
        CRC32C sum = new CRC32C();
        sum.update(film, 0, 2_000_000);
        assertThat(List.of(again.get("offset").asLong(), again.get("crc32c").asLong()))
                .containsExactly(2_000_000L, sum.getValue());
        byte[] rest = Arrays.copyOfRange(film, 2_000_000, film.length);
        String second = "uploads/" + again.get("ticket").asString() + "?offset=2000000";
        assertThat(stack.send("PUT", 0, "uploads/" + first + "?offset=2000000", rest)
                        .statusCode())
                .isEqualTo(404);
        assertThat(stack.send("PUT", 0, second, Arrays.copyOf(rest, rest.length + 1))
                        .statusCode())
                .isEqualTo(400);
        List<String> before = S3Server.keysIn(stack.bucket());
        assertThat(stack.send("PUT", 0, second, rest).statusCode()).isEqualTo(201);

        String address = stack.server(1).url() + "/titles/" + id + "/a.avi";
        assertThat(Http.get(address).body()).isEqualTo(film);
        assertThat(Http.get(address, "Range", "bytes=1048570-2097160").body())
                .isEqualTo(Arrays.copyOfRange(film, 1_048_570, 2_097_161));
        Program.headwater("verify", id, "--server", stack.url()).finish().succeeded();
        JsonNode unanswered = Http.json(stack.send("POST", 1, "uploads", declaration));
        String nothingMore = "uploads/" + unanswered.get("ticket").asString() + "?offset=3000000";
        assertThat(stack.send("PUT", 1, nothingMore, new byte[0]).statusCode()).isEqualTo(200);
        Origins.delete(stack.server(0).url(), id);
        assertThat(stack.send("PUT", 1, nothingMore, new byte[0]).statusCode()).isEqualTo(404);
        assertThat(Http.get(address).statusCode()).isEqualTo(404);
        assertThat(S3Server.keysIn(stack.bucket()))
                .isEqualTo(before.stream()
                        .filter(key -> !key.startsWith("folder/uploads/"))
                        .toList())
                .isNotEqualTo(before);
    }

    @Test
    void ofTwoPeersThatAskTwoServersForOnePieceAtOneMomentOneIsGrantedIt() throws IOException {
        TitleView title = stack.publish(Media.noise(30, 1_000));
        Stream.of(0, 1).forEach(server -> Http.get(stack.server(server).url() + "/titles/" + title.id() + "/"));

        List<List<Integer>> answers = IntStream.range(1, 30)
                .mapToObj(piece -> Stream.of(0, 1)
                        .map(server -> CompletableFuture.supplyAsync(
                                () -> stack.askFor(title, "", piece, server), task -> new Thread(task).start()))
                        .toList()
                        .stream()
                        .map(CompletableFuture::join)
                        .sorted()
                        .toList())
                .toList();

        // A server that has waited a quarter of a second for Redis decides by itself, as a busy machine may make it.
        assertThat(answers).filteredOn(List.of(202, 307)::equals).hasSizeGreaterThanOrEqualTo(27);
        assertThat(answers).allMatch(pair -> pair.contains(307));
    }

    @Test
    void bothTrackersKnowEveryPeerAndHonourEachOthersConnectionIds() throws IOException {
        TitleView title = stack.publish(Media.noise(1, 10));
        InfoHash swarm = InfoHash.fromHex(title.infoHash());
        Announces.byHttp(stack.tracker(0).url().toString(), swarm, 1001, new Whereabouts(0, 0, true));

        await().atMost(TIMEOUT)
                .untilAsserted(() -> assertThat(Announces.byHttp(
                                        stack.tracker(1).url().toString(), swarm, 1002, new Whereabouts(0, 0, true))
                                .near())
                        .containsExactly(new PeerAddress(Bytes.fromHex("7f090909"), 1001)));
        Bytes peers = Announces.byUdp(
                "127.0.0.1",
                stack.tracker(0).url().getPort(),
                stack.tracker(1).url().getPort(),
                swarm,
                1003);
        assertThat(PeerAddress.unpack(peers, 4)).hasSize(2);
        assertThat(Http.text(stack.url() + "/torrents/" + title.id() + ".torrent"))
                .contains(
                        stack.url() + "/announce", "udp://" + stack.cdn().url().getAuthority() + "/announce");
    }

    @Test
    void signalsCrossTrackersAndAPeerIdMovesOnlyWithItsKey() throws Exception {
        TitleView title = stack.publish(Media.noise(1, 10));
        InfoHash swarm = InfoHash.fromHex(title.infoHash());
        try (SignallingClient caller = new SignallingClient(stack.tracker(1).url(), swarm, "b");
                SignallingClient thief = new SignallingClient(stack.tracker(1).url(), swarm, "a");
                SignallingClient moved = new SignallingClient(stack.tracker(1).url(), swarm, "a");
                SignallingClient first = new SignallingClient(stack.tracker(0).url(), swarm, "a")) {
            first.announce("key of a");
            await().atMost(TIMEOUT)
                    .until(() -> caller.announce("key of b").toString().contains("a".repeat(20)));
            await().atMost(TIMEOUT).until(() -> {
                caller.relay("offer", "a", "hello");
                return !caller.announce("key of b").toString().contains("undelivered") || caller.next() == null;
            });
            assertThat(first.next().at("/offer/sdp").asString()).isEqualTo("hello");
            first.relay("answer", "b", "yes");
            assertThat(caller.next().at("/answer/sdp").asString()).isEqualTo("yes");

            assertThat(thief.announce("a guess").get("failure reason").asString())
                    .contains("another connection");
            assertThat(moved.announce("key of a").has("failure reason")).isFalse();
            moved.close();
            Origins.awaitPeers(stack.server(0).url(), title.id(), 1);
        }
    }

    @Test
    void tabsOnDifferentTrackersFindEachOther() throws IOException {
        try (Nginx first = stack.proxyTo(0);
                Nginx second = stack.proxyTo(1)) {
            Browser.runSuite(
                    "cluster",
                    Map.of(
                            "ORIGIN", first.url().toString(),
                            "OTHER_ORIGIN", second.url().toString(),
                            "CDN", stack.cdn().url().toString(),
                            "SHOW", Media.show().toString()));
        }
        assertThat(Stream.of(0, 1).map(stack::tracker))
                .allSatisfy(tracker -> assertThat(tracker.metric(
                                "headwater_tracker_requests_total{action=\"relay\",outcome=\"answered\""))
                        .isPositive());
    }

    @Test
    void aCdnCachesAPublicTitlesMediaAndNothingElse() throws IOException {
        TitleView open = stack.publish(Media.noise(2, 1000));
        TitleView shut = Origins.publishPrivately(stack.url(), Media.noise(2, 1000));
        String token = "/t/" + Origins.token(stack.url(), shut.id(), 600);
        Function<TitleView, List<String>> media = title -> List.of(
                "/titles/" + title.id() + "/index.m3u8",
                "/titles/" + title.id() + "/s001.ts",
                PieceAddress.PREFIX + title.infoHash() + "/1");
        Function<TitleView, Stream<String>> others = title -> Stream.of(
                "/watch/" + title.id(),
                "/watch/" + title.id() + "/",
                "/torrents/" + title.id() + ".torrent",
                Briefing.PREFIX + title.id(),
                PieceRequest.PREFIX + title.infoHash() + "/1?reason=deadline&left=0");

        assertThat(media.apply(open)).allMatch(stack::isCachedByTheCdn);
        assertThat(Stream.concat(
                        others.apply(open),
                        Stream.of(
                                "/titles/none/a",
                                "/titles/" + open.id() + "/",
                                "/api/v1/titles",
                                "/api/v1/overview",
                                "/scrape")))
                .noneMatch(stack::isCachedByTheCdn);
        assertThat(Stream.concat(media.apply(shut).stream().limit(2), others.apply(shut)))
                .allSatisfy(path -> {
                    assertThat(List.of(path, token + path)).noneMatch(stack::isCachedByTheCdn);
                    assertThat(Http.get(stack.url() + token + path)
                                    .headers()
                                    .firstValue("Cache-Control")
                                    .orElseThrow())
                            .containsAnyOf("private", "no-store");
                });
        assertThat(Http.get(stack.url() + token + media.apply(shut).get(2)).statusCode())
                .isEqualTo(401);
        assertThat(stack.askFor(shut, token, 1, 0))
                .as("a private title's piece comes from the origin")
                .isEqualTo(200);
    }

    @Test
    void agentsFetchGrantedPiecesFromTheCdnAndFromTheOriginWhenThatIsWrongOrAway() throws IOException {
        stack.restartCdn();
        Path folder = Media.noise(20, 60_000);
        TitleView title = stack.publish(folder);
        double before = stack.metric("headwater_origin_sent_bytes_total{reason=\"cdn\"");
        agents.readAlone(stack.url(), title, folder);
        assertThat(stack.metric("headwater_origin_sent_bytes_total{reason=\"cdn\"") - before)
                .isGreaterThan(title.bytes() / 2.0);

        for (Path kept : stack.cdn().cachedFiles()) {
            byte[] content = Files.readAllBytes(kept);
            content[content.length - 1]++;
            Files.write(kept, content);
        }
        agents.readAlone(stack.url(), title, folder);
        stack.cdn().close();
        agents.readAlone(stack.url(), title, folder);
        stack.restartCdn();
    }

    @Test
    void aViewerCountsOnceWhicheverServersHearOfItAndTheDashboardHasData() throws IOException {
        try (Prometheus prometheus =
                new Prometheus(stack.pods().stream().map(Pod::management).toList(), Ports.free())) {
            TitleView title = stack.publish(Media.noise(2, 1000));
            prometheus.awaitFirstScrape();
            for (int request = 0; request < 40; request++) {
                String cmcd = "?CMCD=ot%3Dv%2Cbl%3D9000%2Csid%3D%22viewer-" + request / 2 + "%22";
                Http.get(stack.server(request % 2).url() + "/titles/" + title.id() + "/s000.ts" + cmcd);
            }

            IntStream.range(0, 100)
                    .forEach(viewer -> Http.get(
                            stack.server(0).url() + "/titles/" + title.id() + "/s000.ts",
                            "User-Agent",
                            "player " + viewer));

            await().atMost(TIMEOUT).untilAsserted(() -> {
                assertThat(stack.server(1).metric("headwater_origin_plain_viewers"))
                        .isGreaterThanOrEqualTo(120);
                assertThat(stack.metric("headwater_viewers{kind=\"plain\"")).isEqualTo(20);
                assertThat(Stream.of(0, 1)
                                .map(server -> Http.json(
                                        Http.getAsAdmin(stack.server(server).url() + "/api/v1/overview"))))
                        .allMatch(overview -> overview.at("/viewers/plain").asInt() == 20);
                assertThat(Prometheus.queriesOfPanels("cluster.json"::equals))
                        .isNotEmpty()
                        .allSatisfy(query ->
                                assertThat(prometheus.valuesOf(query)).as(query).isNotEmpty());
            });
        }
    }

    @Test
    @Order(LATE)
    void viewersPlayWhileRedisHangsOrIsGoneAndReplicasMeetAgainInAnEmptyOne() throws IOException {
        Path folder = Media.noise(10, 60_000);
        TitleView title = stack.publish(folder);
        stack.redis().program().signal("STOP");
        assertThat(stack.askFor(title, "", 5, 0)).isEqualTo(307);
        agents.readAlone(stack.url(), title, folder);
        stack.redis().close();
        await().atMost(TIMEOUT)
                .until(() -> stack.pods().stream().allMatch(pod -> pod.metric("headwater_redis_up") == 0));
        agents.readAlone(stack.url(), title, folder);
        assertThat(stack.pods()).allMatch(pod -> pod.probe("readinessProbe") == 200);

        stack.redis().start();
        InfoHash swarm = InfoHash.fromHex(title.infoHash());
        await().atMost(TIMEOUT).untilAsserted(() -> {
            Announces.byHttp(stack.tracker(0).url().toString(), swarm, 1001, null);
            assertThat(Announces.byHttp(stack.tracker(1).url().toString(), swarm, 1002, null)
                            .peers())
                    .anyMatch(peer -> peer.port() == 1001);
            assertThat(stack.pods())
                    .allMatch(pod -> pod.metric("headwater_redis_up") == 1 && pod.metric("headwater_replicas") == 2);
        });
        assertThat(stack.server(0)
                        .program()
                        .errors()
                        .lines()
                        .map(line -> Http.json(line).get("message").asString()))
                .anyMatch(message -> message.startsWith("Redis does not answer"))
                .contains("Redis answers again");
    }

    @Test
    @Order(LATE + 1)
    void oneReplicaIsKilledAndOneStopsGracefullyWhileViewersPlay() throws Exception {
        Path folder = Media.noise(20, 60_000);
        TitleView title = stack.publish(folder);
        List<Agent> audience = List.of(agents.start(stack.url()), agents.start(stack.url()));
        audience.forEach(agent -> Agents.join(agent, title));
        Pod tracker = stack.tracker(1);
        try (SignallingClient tab = new SignallingClient(tracker.url(), InfoHash.fromHex(title.infoHash()), "t")) {
            tab.announce("key");
            CompletableFuture<?> playing = Media.readTogether(audience, title.id(), folder);
            stack.server(1).close();
            tracker.program().signal("TERM");

            await().pollInterval(Duration.ofMillis(20)).until(() -> tracker.probe("readinessProbe") == 503);
            assertThat(tracker.probe("livenessProbe")).isEqualTo(200);
            assertThat(tab.announce("key").has("interval"))
                    .as("it serves while it drains")
                    .isTrue();
            assertThat(tab.closedWith()).succeedsWithin(TIMEOUT).isEqualTo(1012);
            assertThat(playing).succeedsWithin(TIMEOUT);
        }
        assertThat(tracker.program().finish().errors()).doesNotContain("ERROR");
        agents.readAlone(stack.url(), title, folder);
        await().atMost(TIMEOUT)
                .until(() -> stack.server(0).metric("headwater_replicas")
                                + stack.tracker(0).metric("headwater_replicas")
                        == 2);
    }

    @Test
    @Order(LATE + 2)
    void noEventLoopHasBlockedInAnyTestAndTheMetricsAreThoseOfTheManual() throws IOException {
        Path folder = Media.noise(2, 1000);
        Media.assertReadsBack(
                agents.start(stack.url()).gatewayUrl(), stack.publish(folder).id(), folder);

        MetricsPage.assertListsAllOf("Server", stack.server(0).management());
        MetricsPage.assertListsAllOf("Tracker", stack.tracker(0).management());
        stack.assertNoLoopHasBlocked();
    }
}
