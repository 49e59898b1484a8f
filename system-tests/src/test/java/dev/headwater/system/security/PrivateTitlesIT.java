package dev.headwater.system.security;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headwater.agent.Agent;
import dev.headwater.agent.AgentSettings;
import dev.headwater.backplane.tokens.Keyring;
import dev.headwater.backplane.tokens.TokenKey;
import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.origin.Signatures;
import dev.headwater.swarm.origin.Ticket;
import dev.headwater.swarm.origin.TicketGrant;
import dev.headwater.swarm.qos.Report;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.wire.Handshake;
import dev.headwater.swarm.wire.WireCodec;
import dev.headwater.swarm.wire.WireMessage;
import dev.headwater.system.rig.Agents;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.RawClient;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.TempFiles;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.ResourceLock;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Tests that a private title is closed to anyone without a token: at the origin, the tracker, agents and peers. */
@Order(StartOrder.LONG)
@ResourceLock(Origins.EXCLUSIVE)
class PrivateTitlesIT {
    private static final PeerId STRANGER = new PeerId(Bytes.utf8("s".repeat(20)));
    private static final Signatures.Pair KEY = Signatures.Pair.generate();
    private static final PeerId OTHER = new PeerId(Bytes.utf8("o".repeat(20)));
    /** Long enough for a busy machine to use the token first, and short enough to wait for its expiry. */
    private static final int BRIEF_TOKEN_SECONDS = 5;

    private static Program server;
    private static URI origin;

    @RegisterExtension
    private final Agents agents = new Agents();

    private Path folder;
    private TitleView title;
    private String token;

    @BeforeAll
    static void start() {
        server = Origins.exclusive();
        origin = server.url();
    }

    @AfterAll
    static void noTokenIsInTheLogOrTheMetrics() {
        String metrics = Http.text(origin + "/metrics");

        assertThat(metrics.contains("eyJ")).isFalse();
        assertThat(server.errors()).doesNotContain("eyJ", "(token)", "WARN", "ERROR");
    }

    @BeforeEach
    void publish() throws IOException {
        folder = Media.noise(12, 100_000);
        title = Origins.publishPrivately(origin, folder);
        token = Origins.token(origin, title.id(), 600);
    }

    @Test
    void everyRouteAsksForATokenOfThatVeryTitle() throws IOException {
        String another =
                Origins.token(origin, Origins.publishPrivately(origin, folder).id(), 600);
        String id = title.id();

        for (String route : List.of(
                "/titles/" + id + "/s000.ts",
                "/titles/" + id + "/.pad/5",
                "/torrents/" + id + ".torrent",
                "/watch/" + id,
                Briefing.PREFIX + id,
                PieceRequest.PREFIX + title.infoHash() + "/0?reason=deadline&left=0",
                TicketGrant.targetFor(new TitleId(id), STRANGER, KEY.publicKey()))) {
            assertThat(Stream.of("", "/t/" + another, "/t/" + token + "A", "/t/" + token)
                            .map(prefix -> Http.get(origin + prefix + route).statusCode()))
                    .as(route)
                    .containsExactly(401, 403, 403, 200);
        }
        byte[] report = ("viewing=" + "0".repeat(32) + "&kind=tab&title=" + id).getBytes(UTF_8);
        assertThat(Stream.of("", "/t/" + token)
                        .map(prefix -> Http.send("POST", origin + prefix + Report.PATH, report)
                                .statusCode()))
                .containsExactly(401, 200);
        assertThat(Http.get(at(origin, token) + "/titles/" + id + "/").headers().firstValue("Location"))
                .contains("../../../../t/" + token + "/titles/" + id + "/index.m3u8");
        assertThat(Http.get(at(origin, token) + "/titles/" + id + "/s000.ts")
                        .headers()
                        .firstValue("Cache-Control"))
                .contains("private, max-age=3600");
        assertThat(Http.text(origin + "/watch/" + id + "?token=" + token)).contains("\"../t/" + token + "/titles/");
        assertThat(Http.text(at(origin, token) + "/nothing")).contains("404").doesNotContain(token);
        assertThat(Http.text(origin + "/api/v1/titles")).doesNotContain('"' + id + '"');
        assertThat(Http.get(origin + "/api/v1/titles/" + id).statusCode()).isEqualTo(404);
        assertThat(Http.get(origin + "/api/v1/keys").statusCode()).isEqualTo(401);
    }

    @Test
    void theTrackerAnswersAndCountsOnlyForAToken() {
        InfoHash swarm = InfoHash.fromHex(title.infoHash());
        String query = new Announce(swarm, STRANGER, 9, 0, 0, 1, Announce.Event.STARTED, 5, null).toQuery();

        assertThat(Http.text(origin + "/announce?" + query)).contains("needs a token");
        assertThat(Http.text(origin + "/announce?token=" + token + "&" + query)).contains("interval");
        assertThat(Http.text(origin + "/scrape?" + query)).doesNotContain("incomplete");
        assertThat(Http.text(origin + "/scrape?token=" + token + "&" + query)).contains("incompletei1e");
        assertThat(announceOnAWebSocket(swarm, "")).contains("needs a token");
        assertThat(announceOnAWebSocket(swarm, "?token=" + token)).contains("interval");
    }

    @Test
    void viewersWithDifferentTokensShareOneSwarmAndACacheIsNoWayRoundAToken() throws IOException {
        Path cache = TempFiles.folder();
        Agent first = agents.start(origin, cache, 1 << 30, AgentSettings.UNLIMITED, Duration.ofMinutes(1));
        Agent second = agents.start(origin);
        Media.assertReadsBack(at(first.gatewayUrl(), token), title.id(), folder);
        Origins.awaitPeers(origin, title.id(), 1);

        URI withItsOwnToken = at(second.gatewayUrl(), Origins.token(origin, title.id(), 900));
        Agents.awaitNeighbours(withItsOwnToken, title, 1);
        Media.assertReadsBack(withItsOwnToken, title.id(), folder);

        assertThat(second.status().bytesFromPeers()).isGreaterThan(title.bytes() / 2);
        assertThat(statusesAt(first, "", "/t/wrong", "/t/" + token)).containsExactly(401, 403, 200);
        assertThat(Http.raw(
                        first.gatewayUrl(),
                        "127.0.0.1",
                        "GET /t/" + token + "/titles/" + title.id()
                                + "/s003.ts HTTP/1.0\r\nHost: evil.example\r\n\r\n"))
                .contains(" 403 ", "--allow-host");
        first.close();
        assertThat(statusesAt(
                        agents.start(origin, cache, 1 << 30, 0, Duration.ofMinutes(1)),
                        "",
                        "/t/wrong",
                        "/t/" + token,
                        ""))
                .containsExactly(401, 403, 200, 401);
    }

    @Test
    void anAgentSaysNothingToAPeerWithoutATicketOfItsOwnAndDropsOneWhoseTicketEnds() throws IOException {
        Agent agent = agents.start(origin);
        Media.assertReadsBack(at(agent.gatewayUrl(), token), title.id(), folder);
        Origins.awaitPeers(origin, title.id(), 1);
        Ticket own = ticketOf(STRANGER, token);
        Ticket borrowed = ticketOf(OTHER, token);
        Ticket stretched = new Ticket(own.key(), own.expiresAt() + 100, own.signature(), own.holderKey());

        assertThat(Stream.<Function<PeerId, WireMessage>>of(
                        agentId -> WireMessage.Flag.HAVE_NONE,
                        agentId -> show(borrowed, agentId, true, KEY),
                        agentId -> show(stretched, agentId, true, KEY),
                        agentId -> show(own, agentId, true, Signatures.Pair.generate()),
                        agentId -> show(own, OTHER, true, KEY),
                        agentId -> show(own, agentId, false, KEY)))
                .allSatisfy(opening -> assertThat(heardAfter(agent, opening)).isEmpty());
        Ticket brief = ticketOf(STRANGER, Origins.token(origin, title.id(), BRIEF_TOKEN_SECONDS));
        assertThat(heardAfter(agent, agentId -> show(brief, agentId, true, KEY)))
                .contains("hw_ticket_v1", "hw_cpa_v1")
                .doesNotContain(token);
        assertThat(heardAfter(agent, agentId -> show(brief, agentId, true, KEY)))
                .as("once it has ended")
                .isEmpty();
    }

    @Test
    void whenItsTokenEndsAnAgentStopsPlayingAndSharingUntilItIsShownAnother() throws IOException {
        Agent agent = agents.start(origin);
        String brief = Origins.token(origin, title.id(), BRIEF_TOKEN_SECONDS);
        Media.assertReadsBack(at(agent.gatewayUrl(), brief), title.id(), folder);
        await().until(() -> Agents.engine(agent, title) != null);

        await().until(() -> Agents.engine(agent, title) == null);

        assertThat(Http.text(at(agent.gatewayUrl(), brief) + "/titles/" + title.id() + "/s003.ts"))
                .contains("has expired");
        await().until(() -> statusesAt(agent, "/t/" + token).contains(200) && Agents.engine(agent, title) != null);
    }

    @Test
    void aLongResponseEndsWithItsTokenThoughAnotherPlayersLasts() throws Exception {
        title = Origins.publishPrivately(origin, Media.noise(1, 8_000_000));
        String path = "/titles/" + title.id() + "/s000.ts";
        Agent agent = agents.start(origin);
        Http.get(at(agent.gatewayUrl(), Origins.token(origin, title.id(), 600)) + path);
        await().until(() -> Agents.engine(agent, title) != null);
        URI brief = at(agent.gatewayUrl(), Origins.token(origin, title.id(), BRIEF_TOKEN_SECONDS));

        try (Socket player = new Socket(brief.getHost(), brief.getPort())) {
            player.getOutputStream().write(("GET " + brief.getPath() + path + " HTTP/1.0\r\n\r\n").getBytes(UTF_8));
            assertThat(player.getInputStream().readNBytes(100_000)).hasSize(100_000);
            await().until(() ->
                    Http.get(brief + "/titles/" + title.id() + "/index.m3u8").statusCode() == 403);

            assertThat(player.getInputStream().readAllBytes().length).isLessThan(7_000_000);
        }
    }

    @Test
    void aKeyThatIsRemovedTakesItsTokensAlongAndTheLastCannotGo() {
        String old = Http.json(command("keys", "--json").succeeded().output())
                .at("/0/id")
                .asString();
        command("keys", "remove", old).failedSaying("the only key");
        command("keys", "add").succeeded();
        String fresh =
                command("token", title.id(), "--ttl", "1m").succeeded().output().strip();
        Supplier<Stream<Integer>> statuses = () -> Stream.of(token, fresh)
                .map(each -> Http.get(at(origin, each) + "/watch/" + title.id()).statusCode());
        assertThat(statuses.get()).containsExactly(200, 200);

        command("keys", "remove", old).succeeded();

        assertThat(statuses.get()).containsExactly(403, 200);
    }

    @Test
    void aDeletedTitlesTokenOpensNoLaterTitleWithItsId() throws IOException {
        JsonNode key = Http.json(Http.getAsAdmin(origin + "/api/v1/keys")).get(0);
        String unbound = new Keyring(
                        List.of(new TokenKey(
                                key.get("id").asString(), key.get("secret").asString(), Instant.EPOCH)),
                        null)
                .sign(new TitleId(title.id()), Instant.now().plusSeconds(600))
                .text();
        Origins.delete(origin, title.id());
        try (RawClient admin = new RawClient(origin)) {
            assertThat(admin.publish(title.id() + "?private=true", folder).status())
                    .isEqualTo(201);
        }
        String file = "/titles/" + title.id() + "/s003.ts";

        assertThat(Http.text(at(origin, token) + file)).contains("403", "a deleted title");
        assertThat(announceOnAWebSocket(InfoHash.fromHex(title.infoHash()), "?token=" + token))
                .contains("a deleted title");
        assertThat(statusesAt(
                        agents.start(origin),
                        "/t/" + token,
                        "/t/" + unbound,
                        "/t/" + Origins.token(origin, title.id(), 60),
                        "/t/" + token))
                .containsExactly(403, 200, 200, 403);
    }

    @Test
    void publishingAgainNeverQuietlyKeepsTheOtherAccess() {
        command("publish", folder, "--id", title.id()).failedSaying("is private");
        assertThat(command("publish", folder, "--id", title.id(), "--private")
                        .succeeded()
                        .output())
                .contains("already published", "/t/TOKEN/titles/");
    }

    private List<Integer> statusesAt(Agent agent, String... prefixes) {
        return Stream.of(prefixes)
                .map(prefix -> Http.get(agent.gatewayUrl() + prefix + "/titles/" + title.id() + "/s003.ts")
                        .statusCode())
                .toList();
    }

    private Ticket ticketOf(PeerId peer, String shown) {
        return TicketGrant.parse(Http.text(
                        at(origin, shown) + TicketGrant.targetFor(new TitleId(title.id()), peer, KEY.publicKey())))
                .ticket();
    }

    private static WireMessage show(Ticket ticket, PeerId to, boolean asDialler, Signatures.Pair key) {
        return new Ticket.Shown(ticket, key.sign(ticket.claimOnALink(to, asDialler))).toMessage();
    }

    /**
     * Connects as a peer, sends the opening message, and returns all that the agent sends between its handshake and
     * closing.
     */
    private String heardAfter(Agent agent, Function<PeerId, WireMessage> opening) throws IOException {
        try (Socket link = new Socket(InetAddress.getLoopbackAddress(), agent.peerPort())) {
            link.setSoTimeout(20_000);
            link.getOutputStream()
                    .write(Handshake.ours(InfoHash.fromHex(title.infoHash()), STRANGER)
                            .encode()
                            .array());
            Handshake theirs = Handshake.read(
                            ByteBuffer.wrap(link.getInputStream().readNBytes(Handshake.LENGTH)))
                    .orElseThrow();
            link.getOutputStream()
                    .write(WireCodec.encode(opening.apply(theirs.peerId())).array());
            return new String(link.getInputStream().readAllBytes(), ISO_8859_1);
        }
    }

    private static String announceOnAWebSocket(InfoHash swarm, String query) {
        CompletableFuture<String> answer = new CompletableFuture<>();
        WebSocket socket = HttpClient.newHttpClient()
                .newWebSocketBuilder()
                .buildAsync(
                        URI.create("ws://" + origin.getAuthority() + "/announce" + query), new WebSocket.Listener() {
                            @Override
                            public CompletableFuture<?> onText(WebSocket from, CharSequence text, boolean last) {
                                answer.complete(text.toString());
                                return null;
                            }
                        })
                .join();
        socket.sendText(
                JsonMapper.shared()
                        .writeValueAsString(Map.of(
                                "action",
                                "announce",
                                "info_hash",
                                swarm.bytes().codePoints(),
                                "peer_id",
                                "w".repeat(20))),
                true);
        return answer.orTimeout(20, TimeUnit.SECONDS)
                .whenComplete((text, failure) -> socket.abort())
                .join();
    }

    private static Program.Result command(Object... arguments) {
        return Program.headwaterWith(
                        Map.of("HEADWATER_ADMIN_TOKEN", Program.TOKEN, "HEADWATER_SERVER", origin.toString()),
                        arguments)
                .finish();
    }

    private static URI at(URI service, String token) {
        return URI.create(service + "/t/" + token);
    }
}
