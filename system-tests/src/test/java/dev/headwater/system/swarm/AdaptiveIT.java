package dev.headwater.system.swarm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headwater.agent.Agent;
import dev.headwater.agent.Rehearsal;
import dev.headwater.cli.catalog.CatalogClient;
import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.system.rig.Agents;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.ScriptedPeer;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.TempFiles;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Tests the default policy, adaptive, with a real origin and real agents. */
@Order(StartOrder.BRIEF)
class AdaptiveIT {
    @RegisterExtension
    private final Agents agents = new Agents();

    private final URI origin = Origins.shared();

    @Test
    void aSecondAskerIsReferredToTheAddressThatTheFirstCameFrom() throws IOException {
        TitleView title = Origins.publish(Media.noise(20, 300_000));
        String target = origin + "/swarm/v1/pieces/" + title.infoHash()
                + "/50?reason=missing&left=4000&standing=playing&half=0&shares=1&port=4660&peer=";

        assertThat(Http.get(target + "a".repeat(20), "X-Forwarded-For", "127.9.9.9")
                        .statusCode())
                .isEqualTo(200);
        await().untilAsserted(() -> {
            HttpResponse<byte[]> referral = Http.get(target.replace("4660", "0") + "b".repeat(20));
            assertThat(referral.statusCode()).isEqualTo(202);
            assertThat(referral.headers().firstValue("Headwater-Holders")).contains("7f0000011234");
        });
        assertThat(Http.get(target.replace("4660", "0") + "b".repeat(20)).statusCode())
                .as("it has not helped")
                .isEqualTo(200);
        assertThat(Http.metric(origin, "headwater_origin_piece_requests_total{answer=\"referral\""))
                .isPositive();
    }

    @Test
    void theRestOfAPieceCanBeRequestedAsARange() throws IOException {
        TitleView title = Origins.publish(Media.noise(20, 300_000));
        String target = origin + "/swarm/v1/pieces/" + title.infoHash()
                + "/50?reason=deadline&left=900&standing=playing&half=0&peer=" + "a".repeat(20);
        byte[] whole = Http.get(target).body();

        HttpResponse<byte[]> rest = Http.get(target, "Range", "bytes=16384-");

        assertThat(rest.statusCode()).isEqualTo(206);
        assertThat(rest.body()).isEqualTo(Arrays.copyOfRange(whole, 16_384, whole.length));
    }

    @Test
    void aTabIsReferredOnlyToTabsAndAnAgentNeverToOne() throws IOException {
        TitleView title = Origins.publish(Media.noise(20, 300_000));
        String target = origin + "/swarm/v1/pieces/" + title.infoHash()
                + "/50?reason=missing&left=4000&standing=playing&half=0&shares=1&port=1&peer=";

        assertThat(Http.get(target + "a".repeat(20)).statusCode()).isEqualTo(200);
        assertThat(Http.get(target + "b".repeat(20) + "&via=webrtc").statusCode())
                .isEqualTo(200);

        Map.of("c".repeat(20), "7f0000010001", "d".repeat(20) + "&via=webrtc", "62".repeat(20) + "0001")
                .forEach((asker, holder) -> await().untilAsserted(() -> assertThat(
                                Http.get(target.replace("port=1", "port=0") + asker)
                                        .headers()
                                        .firstValue("Headwater-Holders"))
                        .contains(holder)));
    }

    @Test
    void viewersInStepShareOutTheTitle() throws IOException {
        Path media = Media.noise(30, 150_000);
        TitleView title = Origins.publish(media);
        List<Agent> viewers = new ArrayList<>();
        while (viewers.size() < 6) {
            viewers.add(agents.start(origin));
            Agents.join(viewers.get(viewers.size() - 1), title);
        }
        await().until(() ->
                viewers.stream().allMatch(agent -> Agents.engine(agent, title).neighbours() == 5));

        Media.readTogether(viewers, title.id(), media).join();

        assertThat(viewers.stream()
                        .mapToLong(agent -> agent.status().bytesFromOrigin())
                        .sum())
                .isBetween(title.bytes(), 2 * title.bytes());
    }

    @Test
    void aLoneViewerCostsWhatItsPlayerAskedFor() throws IOException {
        TitleView title = Origins.publish(Media.noise(30, 150_000));
        Agent agent = agents.start(origin);
        long asked = Stream.of("index.m3u8", "s000.ts", "s001.ts", "s002.ts")
                .mapToLong(name -> Http.get(agent.gatewayUrl() + "/titles/" + title.id() + "/" + name)
                        .body()
                        .length)
                .sum();

        await().during(Duration.ofSeconds(3))
                .untilAsserted(
                        () -> assertThat(agent.status().bytesFromOrigin()).isEqualTo(asked));
    }

    @Test
    void aPeerThatTakesRequestsAndNeverAnswersHoldsUpNoRead() throws IOException {
        Path media = Media.noise(10, 150_000);
        TitleView title = Origins.publish(media);
        Agent agent = agents.start(origin);
        Agents.join(agent, title);
        BitSet everything = new BitSet();
        everything.set(0, title.pieces());

        try (ScriptedPeer mute = new ScriptedPeer(
                agent,
                new CatalogClient(origin, null)
                        .briefing(new TitleId(title.id()))
                        .manifest(),
                everything)) {
            mute.link.send(PeerMessage.Signal.UNCHOKE);
            Media.assertReadsBack(agent.gatewayUrl(), title.id(), media);

            await().until(() -> mute.listen() && mute.heard.contains(PeerMessage.Signal.INTERESTED));
            assertThat(mute.heard).hasAtLeastOneElementOfType(PeerMessage.Buffer.class);
        }
    }

    @Test
    void theWarmUpTradesPiecesAndLeavesNothingBehind() throws IOException {
        Path scratch = TempFiles.folder();

        assertThat(Rehearsal.play(scratch).bytesFromPeers()).isPositive();
        assertThat(scratch).isEmptyDirectory();
    }
}
