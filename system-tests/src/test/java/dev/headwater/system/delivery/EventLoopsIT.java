package dev.headwater.system.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.agent.Agent;
import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.system.rig.Agents;
import dev.headwater.system.rig.Announces;
import dev.headwater.system.rig.BlockingCallDetector;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.MetricsPage;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.SignallingClient;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.TempFiles;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.ResourceLock;

/**
 * Tests that nothing blocks an event loop. TlsIT checks the same under TLS, and ClusterIT with Redis and S3.
 *
 * <p>They use Java Flight Recorder to fail on any sleep, wait, blocking socket call or file read or write on an event
 * loop. They ignore class loading, brief locks and logging, and cannot see {@code open} and {@code sendfile}, which do
 * run on the loop.
 */
@Order(StartOrder.LONG)
@ResourceLock(Origins.EXCLUSIVE)
class EventLoopsIT {
    @RegisterExtension
    private final Agents agents = new Agents();

    @Test
    void nothingBlocksALoopWhileTitlesArePublishedPlayedAndTraded() throws Exception {
        Path folder = Media.noise(12, 200_000);
        Program origin = Origins.exclusive();
        try (Program agent = Program.headwater(
                "agent",
                "--server",
                origin.url(),
                "--listen=127.0.0.1:0",
                "--peer-host=127.0.0.1",
                "--cache",
                TempFiles.folder(),
                "--skip-warm-up")) {
            URI gateway = agent.url();
            List<BlockingCallDetector> watches =
                    List.of(new BlockingCallDetector(origin), new BlockingCallDetector(agent));

            TitleView title = Origins.publish(origin.url(), "film", folder);
            Media.assertReadsBack(origin.url(), "film", folder);
            Media.assertReadsBack(gateway, "film", folder);
            Origins.awaitPeers(origin.url(), "film", 1);
            Agent second = agents.start(origin.url());
            Agents.awaitNeighbours(second.gatewayUrl(), title, 1);
            Media.assertReadsBack(second.gatewayUrl(), "film", folder);
            assertThat(second.status().bytesFromPeers()).isPositive();
            askTheTrackerEveryWay(origin.url(), InfoHash.fromHex(title.infoHash()));
            String id = Origins.publishPrivately(origin.url(), folder).id();
            Media.assertReadsBack(URI.create(gateway + "/t/" + Origins.token(origin.url(), id, 600)), id, folder);
            assertThat(Stream.of(
                            "/watch/film",
                            "/torrents/film.torrent",
                            "/",
                            "/browser/v1/headwater.js",
                            "/health",
                            "/metrics",
                            "/api/v1/titles",
                            "/api/v1/overview",
                            "/api/v1/viewings",
                            "/api/v1/viewings.csv",
                            "/api/v1/openapi.json"))
                    .allSatisfy(path -> assertThat(
                                    Http.getAsAdmin(origin.url() + path).statusCode())
                            .as(path)
                            .isEqualTo(200));
            MetricsPage.assertListsAllOf("Agent", gateway);
            Origins.delete(origin.url(), "film");

            for (BlockingCallDetector watch : watches) {
                watch.assertNoLoopHasBlocked();
            }
        }
    }

    private static void askTheTrackerEveryWay(URI tracker, InfoHash swarm) throws Exception {
        assertThat(Announces.byHttp(tracker.toString(), swarm, 1, null).peers()).isNotEmpty();
        assertThat(Announces.byUdp("127.0.0.1", tracker.getPort(), tracker.getPort(), swarm, 2)
                        .length())
                .isPositive();
        try (SignallingClient tab = new SignallingClient(tracker, swarm, "t")) {
            assertThat(tab.announce("key").has("interval")).isTrue();
        }
    }
}
