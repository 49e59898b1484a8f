package dev.headwater.system.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headwater.agent.Agent;
import dev.headwater.agent.AgentSettings;
import dev.headwater.cli.catalog.CatalogClient;
import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.wire.Block;
import dev.headwater.system.rig.Agents;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.InterceptingProxy;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.RawClient;
import dev.headwater.system.rig.ScriptedPeer;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.TempFiles;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Tests one agent against a real origin: its cache, its upload limit, and what it does when peers or the swarm fail.
 */
@Order(StartOrder.LONG)
class AgentIT {
    private static final long LARGE = 1L << 30;
    private static final Duration LONG = Duration.ofMinutes(10);

    @RegisterExtension
    private final Agents agents = new Agents();

    private final URI origin = Origins.shared();
    private final Path cache = TempFiles.folder();
    private Path folder;
    private TitleView title;

    /**
     * The title is ten minutes long, so a test would time out if the agent held its reader to the speed of playback.
     */
    @BeforeEach
    void publish() throws IOException {
        folder = Media.noise(300, 20_000);
        title = Origins.publish(folder);
    }

    @Test
    void theCacheSurvivesARestartAndPlaysWithTheOriginGone() throws IOException {
        URI gone;
        try (InterceptingProxy link = new InterceptingProxy(origin);
                Agent first = withCache(link.url(), LARGE)) {
            Agents.join(first, title);
            read(first);
            gone = link.url();
        }

        Agent second = withCache(gone, LARGE);
        read(second);

        assertThat(second.status().bytesFromOrigin()).isZero();
    }

    @Test
    void onlyTheCorruptPiecesOfACacheAreFetchedAgain() throws IOException {
        try (Agent first = withCache(origin, LARGE)) {
            Agents.join(first, title);
            read(first);
        }
        corruptInTheCache("s100.ts");
        corruptInTheCache("s200.ts");

        Agent second = withCache(origin, LARGE);
        read(second);

        assertThat(second.status().bytesFromOrigin()).isEqualTo(20_100 + 20_200);
    }

    private void corruptInTheCache(String segment) throws IOException {
        String content = Files.readString(folder.resolve(segment), StandardCharsets.ISO_8859_1);
        for (Path file : Media.filesOf(cache.resolve("v1"))) {
            String pack = Files.readString(file, StandardCharsets.ISO_8859_1);
            Files.writeString(file, pack.replace(content, "x".repeat(content.length())), StandardCharsets.ISO_8859_1);
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 2_000_000})
    void theCacheKeepsItsBoundWithoutFetchingAnythingTwice(long bound) throws IOException {
        folder = Media.noise(40, 500_000);
        title = Origins.publish(folder);
        try (Agent agent = withCache(origin, bound)) {
            Agents.join(agent, title);
            read(agent);
            assertThat(agent.status().bytesFromOrigin()).isLessThan(title.bytes() * 105 / 100);
        }

        assertThat(Media.filesOf(cache.resolve("v1")).stream()
                        .mapToLong(file -> file.toFile().length())
                        .sum())
                .isBetween(bound / 2, bound);
        assertThat(Files.exists(cache.resolve("v1/" + title.id() + ".title"))).isEqualTo(bound > 0);
    }

    @Test
    void aSlowPeerKeepsToItsLimitAndDoesNotSlowAFastReader() throws IOException {
        int bytesPerSecond = 5_000;
        Agent slow = agents.start(origin, cache, LARGE, bytesPerSecond, LONG);
        Agents.join(slow, title);
        read(slow);
        Origins.awaitPeers(origin, title.id(), 1);
        Agent reader = agents.start(origin);
        long start = System.nanoTime();
        Agents.awaitNeighbours(reader.gatewayUrl(), title, 1);

        read(reader);

        await().until(() -> slow.status().bytesUploaded() > 0);
        long uploaded = slow.status().bytesUploaded();
        assertThat(uploaded)
                .isLessThanOrEqualTo(
                        Block.MAX_LENGTH + (long) (bytesPerSecond * (0.1 + (System.nanoTime() - start) / 1e9)));
        assertThat(Agents.engine(reader, title).positionMillis())
                .as("real time, when all 600 s have been read")
                .isLessThan(150_000);
    }

    @Test
    void anAgentSharesForAWhileAfterItsPlayerAndThenLeaves() throws IOException {
        Agent agent = agents.start(origin, cache, LARGE, AgentSettings.UNLIMITED, Duration.ofSeconds(3));
        read(agent);
        Origins.awaitPeers(origin, title.id(), 1);

        Origins.awaitPeers(origin, title.id(), 0);

        await().untilAsserted(() -> assertThat(agent.status().titles()).isEmpty());
    }

    @Test
    void anUploadThatIsCancelledCountsOnlyAsFarAsItWent() throws IOException {
        TitleView film = Origins.publish(Media.noise(1, 200_000));
        List<Long> announced = new CopyOnWriteArrayList<>();
        try (InterceptingProxy link = new InterceptingProxy(origin).answer("/announce", target -> {
            announced.add(target.requiredNumber("uploaded"));
            return new InterceptingProxy.Reply(200, new AnnounceReply(3600, 0, 1, List.of()).encode());
        })) {
            // The first block goes at once, and the second would have to wait for minutes.
            Agent agent = agents.start(link.url(), cache, LARGE, 100, LONG);
            Agents.join(agent, film);
            Http.get(agent.gatewayUrl() + "/titles/" + film.id() + "/s000.ts");
            try (ScriptedPeer peer = new ScriptedPeer(
                    agent,
                    new CatalogClient(origin, null)
                            .briefing(new TitleId(film.id()))
                            .manifest(),
                    new BitSet())) {
                peer.link.send(PeerMessage.Signal.INTERESTED);
                await().until(() -> peer.listen() && peer.heard.contains(PeerMessage.Signal.UNCHOKE));
                peer.link.send(new PeerMessage.Request(1));
                await().until(() -> agent.status().bytesUploaded() > 0);
                peer.link.send(new PeerMessage.Cancel(1));
            }
            agent.close();
        }

        assertThat(announced).last().isEqualTo((long) Block.MAX_LENGTH);
    }

    @Test
    void aPeerThatShowsEverythingAndNeverAnswersCostsAPlayerNoStall() throws Exception {
        Path film = Media.noise(5, 100_000);
        TitleView slow = Origins.publish(film);
        Agent agent = agents.start(origin);
        Agents.join(agent, slow);
        BitSet everything = new BitSet();
        everything.set(0, slow.pieces());
        try (ScriptedPeer silent = new ScriptedPeer(
                agent,
                new CatalogClient(origin, null).briefing(new TitleId(slow.id())).manifest(),
                everything)) {
            silent.link.send(PeerMessage.Signal.UNCHOKE);

            Media.assertReadsBack(agent.gatewayUrl(), slow.id(), film);

            assertThat(Agents.engine(agent, slow).stalledMillis()).isZero();
            await().until(() -> silent.listen() && silent.heard.contains(PeerMessage.Signal.INTERESTED));
        }
    }

    @Test
    void aPeerThatSendsWrongBytesIsDroppedAndNoneReachThePlayer() throws IOException {
        Agent agent = agents.start(origin);
        Agents.join(agent, title);
        BitSet everything = new BitSet();
        everything.set(0, title.pieces());
        try (ScriptedPeer liar = new ScriptedPeer(
                agent,
                new CatalogClient(origin, null)
                        .briefing(new TitleId(title.id()))
                        .manifest(),
                everything)) {
            liar.link.send(PeerMessage.Signal.UNCHOKE);
            Http.get(agent.gatewayUrl() + "/titles/" + title.id() + "/s000.ts");

            await().until(() -> {
                liar.link
                        .uploads()
                        .next()
                        .ifPresent(block -> liar.link.uploads().serve(block, Bytes.utf8("forged")));
                return !liar.listen();
            });
        }

        read(agent);
        assertThat(Http.metric(agent.gatewayUrl(), "headwater_agent_corrupt_pieces_total"))
                .isOne();
    }

    @ParameterizedTest
    @CsvSource({"/swarm/v1/titles/, true", "/announce, true", "/announce, false", "/swarm/v1/pieces/, false"})
    void whateverPartOfTheSwarmFailsTheViewerGetsTheTitle(String route, boolean hangs) throws IOException {
        folder = Media.noise(10, 300_000);
        title = Origins.publish(folder);
        try (InterceptingProxy link =
                hangs ? new InterceptingProxy(origin).hang(route) : new InterceptingProxy(origin).fail(route)) {
            Agent agent = agents.start(link.url());

            read(agent);

            assertThat(agent.status().bytesFromOrigin()).isGreaterThanOrEqualTo(title.bytes());
        }
    }

    @Test
    void aPlayerThatHasItsFirstSegmentWaitsALittleForTheBriefing() throws IOException {
        try (InterceptingProxy link = new InterceptingProxy(origin).hang(Briefing.PREFIX)) {
            String files = agents.start(link.url()).gatewayUrl() + "/titles/" + title.id();
            Http.get(files + "/s000.ts");
            long began = System.nanoTime();

            byte[] second = Http.get(files + "/s001.ts").body();

            // A busy machine can only lengthen the wait, so a lower bound is safe.
            assertThat(Duration.ofNanos(System.nanoTime() - began)).isGreaterThanOrEqualTo(Duration.ofMillis(300));
            assertThat(folder.resolve("s001.ts")).hasBinaryContent(second);
        }
    }

    @Test
    void aLongResponseThatBeganByPlainHttpGoesOnFromPeers() throws IOException {
        folder = Media.noise(1, 16_000_000);
        String ranges = IntStream.range(0, 160)
                .mapToObj(part -> "#EXTINF:2,\n#EXT-X-BYTERANGE:100000@" + part * 100_000 + "\ns000.ts\n")
                .collect(Collectors.joining());
        Files.writeString(folder.resolve("index.m3u8"), "#EXTM3U\n" + ranges + "#EXT-X-ENDLIST\n");
        title = Origins.publish(folder);
        Agent seeder = agents.start(origin);
        Agents.join(seeder, title);
        read(seeder);
        Origins.awaitPeers(origin, title.id(), 1);
        Agent agent = agents.start(origin);

        try (RawClient player = new RawClient(agent.gatewayUrl())) {
            // While the player leaves the body unread, the agent can get no further ahead than the sockets' buffers.
            player.send(RawClient.head("GET /titles/" + title.id() + "/s000.ts", "Connection: close"))
                    .nextHead();
            Agents.awaitNeighbours(agent.gatewayUrl(), title, 1);

            assertThat(folder.resolve("s000.ts")).hasBinaryContent(player.rest());
        }
        assertThat(agent.status().bytesFromPeers()).isGreaterThan(title.bytes() / 4);
    }

    @Test
    void aTitleThatIsDeletedOrReplacedIsNotPlayedFromTheCache() throws IOException {
        Agent agent = withCache(origin, LARGE);
        String entry = agent.gatewayUrl() + "/titles/" + title.id() + "/index.m3u8";
        read(agent);
        Origins.delete(origin, title.id());
        folder = Media.noise(3, 1000);
        Origins.publish(origin, title.id(), folder);

        await().untilAsserted(() -> read(agent));
        Origins.delete(origin, title.id());

        await().until(() -> Http.get(entry).statusCode() == 404);
        await().until(() -> Media.filesOf(cache.resolve("v1")).isEmpty());
    }

    @Test
    void aRestartedAgentDoesNotResumeATitleThatWasReplacedMeanwhile() throws IOException {
        try (Agent first = withCache(origin, LARGE)) {
            Agents.join(first, title);
            read(first);
        }
        Origins.delete(origin, title.id());
        folder = Media.noise(3, 1000);
        Origins.publish(origin, title.id(), folder);

        byte[] resumed = Http.get(withCache(origin, LARGE).gatewayUrl() + "/titles/" + title.id() + "/s002.ts")
                .body();

        assertThat(folder.resolve("s002.ts")).hasBinaryContent(resumed);
    }

    @Test
    void aCacheThatCannotBeWrittenCostsLittle() throws IOException {
        folder = Media.noise(80, 500_000);
        title = Origins.publish(folder);
        Agent agent = withCache(origin, LARGE);
        Files.delete(cache.resolve("v1"));

        read(agent);

        assertThat(agent.status().bytesFromOrigin()).isLessThan(title.bytes() * 110 / 100);
    }

    @Test
    void twoPlayersAtDifferentPlacesBothGetTheirBytes() throws IOException {
        Agent agent = agents.start(origin);
        List<Path> files = Media.filesOf(folder);

        IntStream.range(0, 100)
                .flatMap(step -> IntStream.of(step, 300 - step))
                .parallel()
                .forEach(index -> assertThat(files.get(index))
                        .hasBinaryContent(Http.get(agent.gatewayUrl() + "/titles/" + title.id() + "/"
                                        + files.get(index).getFileName())
                                .body()));
    }

    private Agent withCache(URI server, long bytes) throws IOException {
        return agents.start(server, cache, bytes, AgentSettings.UNLIMITED, LONG);
    }

    private void read(Agent agent) throws IOException {
        Media.assertReadsBack(agent.gatewayUrl(), title.id(), folder);
    }
}
