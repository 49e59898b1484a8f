package dev.headwater.tracker.internal.signalling;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.backplane.replication.internal.Backplane;
import dev.headwater.backplane.replication.internal.LocalBackplane;
import dev.headwater.backplane.swarms.SwarmRegistry;
import dev.headwater.backplane.titles.Listing;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.Families;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.tracker.Whereabouts;
import dev.headwater.tracker.IceServer;
import dev.headwater.tracker.internal.core.Tracker;
import dev.headwater.tracker.internal.core.TrackerMetrics;
import dev.headwater.tracker.internal.core.Trackers;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class SignallingSessionTest {
    private static final InfoHash PUBLISHED = InfoHash.fromHex("ff00c3a9".repeat(5));
    private static final String TITLE = PUBLISHED.bytes().codePoints();
    private static final String FOREIGN = "f".repeat(20);
    private static final Map<String, Object> WANTS_PEER_IDS =
            Map.of("hw_v1", Map.of("want", 50, "track", 0, "position", 0, "reachable", true));

    private final TitleDirectory titles = new TitleDirectory();
    private final Tracker tracker = Trackers.of(titles, () -> 0);
    private SignallingSession.Factory sessions = sessions(0, 0, new LocalBackplane());

    SignallingSessionTest() {
        titles.replaceAll(List.of(new Listing(new TitleId("film"), PUBLISHED, UUID.randomUUID())));
    }

    @Test
    void eachOfAStockClientsOffersGoesToAnotherPeerAndTheAnswerComesBack() {
        Peer first = new Peer("\u00e9").announce(TITLE, Map.of());
        Peer second = new Peer("b").announce(TITLE, Map.of());
        Peer third = new Peer("c").announce(TITLE, Map.of("offers", List.of(offer("1"), offer("2"), offer("3"))));

        assertThat(third.received).hasSize(1);
        assertThat(third.last().has("hw_v1")).isFalse();
        assertThat(List.of(first.last(), second.last()))
                .allMatch(message -> message.get("peer_id").asString().equals(third.id))
                .extracting(message -> message.at("/offer/sdp").asString())
                .containsExactlyInAnyOrder("sdp 1", "sdp 2");

        first.announce(
                TITLE, Map.of("to_peer_id", third.id, "offer_id", "1", "answer", Map.of("sdp", "yes", "more", "x")));
        assertThat(third.last().get("answer").toString()).isEqualTo("{\"type\":\"answer\",\"sdp\":\"yes\"}");
        assertThat(third.last().get("peer_id").asString()).isEqualTo(first.id);
    }

    @Test
    void anAddressedOfferReachesThatPeerAloneOrComesBackAtOnce() {
        Peer wanted = new Peer("a").announce(TITLE, WANTS_PEER_IDS);
        Peer other = new Peer("b").announce(TITLE, WANTS_PEER_IDS);
        Peer offerer = new Peer("c").announce(TITLE, WANTS_PEER_IDS);
        Map<String, Object> addressed = new HashMap<>(offer("7"));
        addressed.put("to_peer_id", wanted.id);

        offerer.announce(TITLE, addressed);
        assertThat(wanted.last().at("/offer/sdp").asString()).isEqualTo("sdp 7");
        assertThat(other.received).hasSize(1);
        assertThat(new Peer("d").announce(TITLE, addressed).refusal()).contains("announce before");

        wanted.session.close();
        assertThat(offerer.announce(TITLE, addressed)
                        .last()
                        .at("/hw_v1/undelivered")
                        .asString())
                .isEqualTo("7");
        assertThat(tracker.scrape(PUBLISHED, Trackers.LOCAL).orElseThrow().peers())
                .isEqualTo(2);
    }

    @Test
    void tabsAndAgentsHearOnlyOfTheirOwnKindAndAreCountedTogether() {
        Peer tab = new Peer("a").announce(TITLE, WANTS_PEER_IDS);
        AnnounceReply toAgent = tracker.announce(
                new Announce(
                        PUBLISHED,
                        new PeerId(Bytes.utf8("z".repeat(20))),
                        6881,
                        0,
                        0,
                        1,
                        Announce.Event.STARTED,
                        50,
                        new Whereabouts(0, 0, true)),
                Trackers.LOCAL,
                Families.BOTH);
        JsonNode toTab = new Peer("b").announce(TITLE, WANTS_PEER_IDS).last();

        assertThat(toAgent).isEqualTo(new AnnounceReply(30, 0, 1, List.of()));
        assertThat(toTab.get("incomplete").asInt()).isEqualTo(2);
        assertThat(toTab.at("/hw_v1/peers").valueStream().map(JsonNode::asString))
                .containsExactly(tab.id);
        assertThat(toTab.at("/hw_v1/near").valueStream().map(JsonNode::asString))
                .containsExactly(tab.id);
        assertThat(toTab.at("/hw_v1/ice").toString())
                .isEqualTo("[{\"urls\":\"turn:relay.example\",\"username\":\"u\",\"credential\":\"p\"}]");
        assertThat(tracker.scrape(PUBLISHED, Trackers.LOCAL).orElseThrow().peers())
                .isEqualTo(3);
    }

    @Test
    void nobodyCanTakeOverOrStopAnotherConnectionsPeer() {
        Peer owner = new Peer("a").announce(TITLE, Map.of());
        Peer thief = new Peer("a").announce(TITLE, Map.of("event", "stopped"));
        thief.session.close();

        assertThat(thief.refusal()).contains("another connection");
        assertThat(tracker.scrape(PUBLISHED, Trackers.LOCAL).orElseThrow().peers())
                .isOne();
        owner.announce(TITLE, Map.of("event", "stopped"));
        assertThat(new Peer("a").announce(TITLE, Map.of()).refusal()).isEmpty();
    }

    @Test
    void aTabWithItsKeyTakesOverFromItsOwnDeadConnection() {
        Map<String, Object> keyed = Map.of("hw_v1", Map.of("want", 0, "key", "secret"));
        Peer dead = new Peer("a").announce(TITLE, keyed);
        assertThat(new Peer("a")
                        .announce(TITLE, Map.of("hw_v1", Map.of("want", 0, "key", "guess")))
                        .refusal())
                .contains("another connection");

        Peer alive = new Peer("a").announce(TITLE, keyed);
        dead.session.close();
        new Peer("b").announce(TITLE, Map.of("offers", List.of(offer("1"))));

        assertThat(alive.last().has("offer")).isTrue();
        assertThat(dead.received).hasSize(1);
    }

    @Test
    void anOfferAndItsAnswerCrossBetweenTrackers() {
        InMemoryCluster cluster = new InMemoryCluster();
        sessions = sessions(0, 0, cluster.addReplica());
        Peer offerer = new Peer("a").announce(TITLE, WANTS_PEER_IDS);
        sessions = sessions(0, 0, cluster.addReplica());
        Peer answerer = new Peer("b").announce(TITLE, WANTS_PEER_IDS);
        Map<String, Object> addressed = new HashMap<>(offer("7"));
        addressed.put("to_peer_id", answerer.id);

        offerer.announce(TITLE, addressed);
        assertThat(answerer.last().at("/offer/sdp").asString()).isEqualTo("sdp 7");
        // The second tracker has no record of the offerer but the offer itself.
        answerer.announce(TITLE, Map.of("to_peer_id", offerer.id, "offer_id", "7", "answer", Map.of("sdp", "yes")));
        assertThat(offerer.last().at("/answer/sdp").asString()).isEqualTo("yes");

        answerer.session.close();
        assertThat(offerer.announce(TITLE, addressed)
                        .last()
                        .at("/hw_v1/undelivered")
                        .asString())
                .isEqualTo("7");
    }

    @Test
    void onlyTheResumeKeyMovesAPeerIdToAnotherTracker() {
        InMemoryCluster cluster = new InMemoryCluster();
        SignallingSession.Factory second = sessions(0, 0, cluster.addReplica());
        sessions = sessions(0, 0, cluster.addReplica());
        Map<String, Object> keyed = Map.of("hw_v1", Map.of("want", 0, "key", "secret"));
        Peer dead = new Peer("a").announce(TITLE, keyed);

        sessions = second;
        assertThat(new Peer("a").announce(TITLE, Map.of()).refusal()).contains("another connection");
        assertThat(new Peer("a").announce(TITLE, keyed).refusal()).isEmpty();
        dead.session.close();
        assertThat(tracker.scrape(PUBLISHED, Trackers.LOCAL).orElseThrow().peers())
                .isOne();
    }

    @Test
    void aSwarmThatIsNotATitleIsRefusedByDefault() {
        Peer peer = new Peer("a").announce(FOREIGN, Map.of());

        assertThat(peer.refusal()).contains("no published title");
        assertThat(peer.last().get("info_hash").asString()).isEqualTo(FOREIGN);
    }

    @Test
    void foreignSwarmsHaveLimitsOfTheirOwnThatNeverTouchTitles() {
        sessions = sessions(1, 2, new LocalBackplane());
        Peer first = new Peer("a").announce(FOREIGN, Map.of());
        assertThat(new Peer("b").announce("g".repeat(20), Map.of()).refusal()).contains("1 swarms");
        Peer second = new Peer("b").announce(FOREIGN, Map.of("offers", List.of(offer("1"))));
        assertThat(first.last().has("offer")).isTrue();
        assertThat(new Peer("c").announce(FOREIGN, Map.of()).refusal()).contains("2 peers");
        assertThat(new Peer("c").announce(TITLE, Map.of()).refusal()).isEmpty();
        assertThat(new Peer("d").announce(FOREIGN, WANTS_PEER_IDS).refusal())
                .as("a tab of a deleted title")
                .contains("no published title");

        first.session.close();
        second.announce(FOREIGN, Map.of("event", "stopped"));
        assertThat(new Peer("b").announce("g".repeat(20), Map.of()).refusal()).isEmpty();
    }

    @Test
    void oneConnectionIsInABoundedNumberOfSwarms() {
        sessions = sessions(100, 100, new LocalBackplane());
        Peer peer = new Peer("a");
        for (int swarm = 0; swarm < SignallingSession.MAX_SWARMS_PER_CONNECTION; swarm++) {
            assertThat(peer.announce(String.format("%020d", swarm), Map.of()).refusal())
                    .isEmpty();
        }
        assertThat(peer.announce(FOREIGN, Map.of()).refusal()).contains("32 swarms at most");
    }

    @Test
    void aMalformedMessageIsRefusedWithTheReason() {
        assertThat(new Peer("a").send("{").refusal()).contains("not JSON");
        assertThat(new Peer("a").send("[".repeat(100_000)).refusal()).contains("not JSON");
        assertThat(new Peer("a").send("").refusal()).contains("'action'");
        assertThat(new Peer("a").send("{\"action\":\"scrape\"}").refusal()).contains("not listed");
        assertThat(new Peer("\u0100").announce(TITLE, Map.of()).refusal()).contains("above 255");
        assertThat(new Peer("a").announce("short", Map.of()).refusal()).contains("20 bytes, not 5");
        assertThat(new Peer("a")
                        .announce(TITLE, Map.of("offers", List.of(offer("x".repeat(65)))))
                        .refusal())
                .contains("64 characters");
    }

    @Property(seed = "1")
    void aMessageWithAnyValueInAnyPlaceIsAnsweredOrRefused(@ForAll long seed) {
        Random random = new Random(seed);
        List<Object> values = List.of(
                "",
                "announce",
                "scrape",
                TITLE,
                -1,
                1.5,
                1e30,
                true,
                List.of(),
                List.of(TITLE),
                List.of(1),
                List.of(offer("1")),
                offer("2"),
                Map.of("sdp", "x"),
                Map.of("want", -1),
                Map.of("want", 1, "track", "x"),
                Map.of("want", 1e30));
        List<String> keys = List.of(
                "action",
                "info_hash",
                "peer_id",
                "to_peer_id",
                "offer",
                "offers",
                "offer_id",
                "answer",
                "left",
                "event",
                "hw_v1");
        Map<String, Object> fields = new HashMap<>();
        random.ints(3, 0, keys.size())
                .forEach(key -> fields.put(keys.get(key), values.get(random.nextInt(values.size()))));

        Peer peer = new Peer("a").announce(TITLE, fields);
        peer.session.close();

        assertThat(peer.received).hasSize(1);
        assertThat(tracker.scrape(PUBLISHED, Trackers.LOCAL).orElseThrow().peers())
                .isZero();
    }

    private SignallingSession.Factory sessions(int foreignSwarms, int foreignPeers, Backplane backplane) {
        ForeignSwarms foreign = new ForeignSwarms(tracker, foreignSwarms, foreignPeers, new SwarmRegistry(1));
        SignallingRouter router = new SignallingRouter(tracker, foreign, backplane);
        List<IceServer> iceServers = List.of(IceServer.parse("turn:u:p@relay.example"));
        TrackerMetrics metrics = new TrackerMetrics(new SimpleMeterRegistry());
        return (client, host, out) ->
                new SignallingSession(tracker, foreign, router, tab -> iceServers, metrics, client, out);
    }

    private static Map<String, Object> offer(String id) {
        return Map.of("offer_id", id, "offer", Map.of("type", "offer", "sdp", "sdp " + id));
    }

    private final class Peer {
        private final String id;
        private final List<JsonNode> received = new ArrayList<>();
        private final SignallingSession session = sessions.open(
                Trackers.LOCAL,
                "localhost",
                text -> received.add(JsonMapper.shared().readTree(text)));

        Peer(String letter) {
            id = letter.repeat(20);
        }

        Peer announce(String swarm, Map<String, Object> fields) {
            Map<String, Object> message =
                    new HashMap<>(Map.of("action", "announce", "info_hash", swarm, "peer_id", id));
            message.putAll(fields);
            return send(JsonMapper.shared().writeValueAsString(message));
        }

        Peer send(String text) {
            session.receive(text);
            return this;
        }

        JsonNode last() {
            return received.get(received.size() - 1);
        }

        String refusal() {
            return last().path("failure reason").stringValue("");
        }
    }
}
