package dev.headwater.system.swarm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headwater.agent.Agent;
import dev.headwater.cli.catalog.CatalogClient;
import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.engine.EngineStatus;
import dev.headwater.swarm.engine.Mode;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.message.PeerMessage.ChainQuery;
import dev.headwater.swarm.message.PeerMessage.ChainReply;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.system.rig.Agents;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.InterceptingProxy;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.ScriptedPeer;
import dev.headwater.system.rig.StartOrder;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.ResourceLock;

/**
 * Tests chain availability queries (CPA) and the switch between small-network and large-network mode (SMPR) among real
 * agents. The title has ten pieces, so the mode switches at four peers.
 */
@Order(StartOrder.LONG)
@ResourceLock(Origins.EXCLUSIVE)
class SwarmBehaviourIT {
    private static final int TTL = Origins.CPA_TTL;

    private final Program up = Origins.exclusive();

    @RegisterExtension
    private final Agents agents = new Agents();

    private final List<Agent> swarm = new CopyOnWriteArrayList<>();
    private TitleView title;

    @BeforeEach
    void publish() throws IOException {
        title = Origins.publish(up.url(), Origins.freshId(), Media.noise(9, 1000));
    }

    @Test
    void aQueryTravelsItsTtlAlongAChainAndNoFurther() throws IOException {
        try (InterceptingProxy tracker = linkedTo(Map.of(1, List.of(0), 2, List.of(1), 3, List.of(2), 4, List.of(3)))) {
            grow(tracker.url(), 5);
            awaitNeighbours(1, 2, 2, 2, 1);
            try (ScriptedPeer asker = askerAtTheFirstAgent()) {
                assertThat(ask(asker, 1, 1, 1)).containsExactly(1L, 0L, 0L, 0L, 0L);
                assertThat(ask(asker, 2, 2, 2)).containsExactly(2L, 1L, 0L, 0L, 0L);
                assertThat(ask(asker, 3, TTL, 3)).containsExactly(3L, 2L, 1L, 0L, 0L);
                assertThat(ask(asker, 4, 99, 3)).as("a TTL above the title's").containsExactly(4L, 3L, 2L, 0L, 0L);
            }
        }
    }

    @Test
    void aQueryThatComesTwoWaysOrTwiceIsAnsweredOnce() throws IOException {
        try (InterceptingProxy tracker = linkedTo(Map.of(1, List.of(0), 2, List.of(0), 3, List.of(1, 2)))) {
            grow(tracker.url(), 4);
            awaitNeighbours(2, 2, 2, 2);
            try (ScriptedPeer asker = askerAtTheFirstAgent()) {
                assertThat(ask(asker, 1, TTL, 4)).containsExactly(1L, 1L, 1L, 1L);
                assertThat(ask(asker, 1, TTL, 4)).containsExactly(1L, 1L, 1L, 1L);
            }
        }
    }

    @Test
    void aGrowingSwarmSwitchesToLargeNetworkModeAndBackWhenItShrinks() throws IOException {
        grow(up.url(), 3);
        awaitAll(3, Mode.SMALL_NETWORK);

        grow(up.url(), 3);
        awaitAll(6, Mode.LARGE_NETWORK);
        assertThat(Http.metric(swarm.get(0).gatewayUrl(), "headwater_agent_large_network"))
                .isOne();
        await().until(() -> Http.metric(up.url(), "headwater_swarm_peers{title=\"" + title.id()) == 6);

        while (swarm.size() > 2) {
            swarm.remove(2).close();
        }
        awaitAll(2, Mode.SMALL_NETWORK);
    }

    /**
     * Starts a tracker that builds a fixed topology: it gives each agent only the peers that are listed for its index.
     */
    private InterceptingProxy linkedTo(Map<Integer, List<Integer>> peersByPlace) throws IOException {
        return new InterceptingProxy(up.url()).answer("/announce", target -> {
            int place = swarm.stream()
                    .map(Agent::peerPort)
                    .toList()
                    .indexOf(Announce.fromQuery(target).port());
            List<PeerAddress> peers = peersByPlace.getOrDefault(place, List.of()).stream()
                    .map(other -> new PeerAddress(
                            Bytes.fromHex("7f000001"), swarm.get(other).peerPort()))
                    .toList();
            return new InterceptingProxy.Reply(200, new AnnounceReply(600, 0, 0, peers).encode());
        });
    }

    /** The agents open only the playlist, so they want nothing, and send no queries of their own. */
    private void grow(URI server, int more) throws IOException {
        for (int i = 0; i < more; i++) {
            swarm.add(agents.start(server));
            Agents.join(swarm.get(swarm.size() - 1), title);
        }
    }

    private ScriptedPeer askerAtTheFirstAgent() throws IOException {
        return new ScriptedPeer(
                swarm.get(0),
                new CatalogClient(up.url(), null)
                        .briefing(new TitleId(title.id()))
                        .manifest(),
                new BitSet());
    }

    /** Sends a query, waits for its replies and a while for any more, and returns each agent's count of answers. */
    private List<Long> ask(ScriptedPeer asker, int sequence, int ttl, int expectedReplies) {
        asker.link.send(new ChainQuery(asker.id, sequence, ttl));
        Supplier<List<PeerId>> responders = () -> asker.heard.stream()
                .filter(ChainReply.class::isInstance)
                .map(ChainReply.class::cast)
                .filter(reply -> reply.sequence() == sequence)
                .map(ChainReply::responder)
                .toList();
        await().during(Duration.ofMillis(700))
                .until(() -> asker.listen() && responders.get().size() == expectedReplies);
        assertThat(responders.get()).doesNotHaveDuplicates();
        return engines().map(EngineStatus::queriesAnswered).toList();
    }

    private void awaitNeighbours(Integer... counts) {
        await().during(Duration.ofMillis(300))
                .untilAsserted(() ->
                        assertThat(engines().map(EngineStatus::neighbours)).containsExactly(counts));
    }

    private void awaitAll(int estimatedPeers, Mode mode) {
        await().atMost(Duration.ofSeconds(30))
                .untilAsserted(() -> assertThat(engines()).allSatisfy(engine -> {
                    assertThat(engine.estimatedPeers()).isEqualTo(estimatedPeers);
                    assertThat(engine.mode()).isEqualTo(mode);
                }));
    }

    private Stream<EngineStatus> engines() {
        return swarm.stream().map(agent -> Agents.engine(agent, title));
    }
}
