package dev.headwater.system.swarm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headwater.swarm.tracker.Nat;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Internet;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Namespace;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.TempFiles;
import dev.headwater.system.rig.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Agents behind routers, with no option on the origin. Each test has a private title of its own. */
@Order(StartOrder.LONGEST)
class NatIT {
    private static final int SEGMENTS = 6;
    private static final int SEGMENT_BYTES = 200_000;

    private static Internet internet;

    private String titlePath;
    private Path folder;

    @BeforeAll
    static void start() {
        Tools.requireRouters();
        internet = new Internet();
    }

    @AfterAll
    static void stop() {
        Optional.ofNullable(internet).ifPresent(Internet::close);
    }

    @BeforeEach
    void publish() throws IOException {
        String id = Origins.freshId();
        folder = Media.noise(SEGMENTS, SEGMENT_BYTES);
        Path archive = Files.write(TempFiles.folder().resolve("title.tar"), Media.tar(folder));
        asAdmin("-T " + archive + " -H 'Content-Type: application/x-tar'", "/api/v1/titles/" + id + "?private=true");
        titlePath = "/t/"
                + Http.json(asAdmin("-X POST", "/api/v1/titles/" + id + "/tokens"))
                        .get("token")
                        .asString() + "/titles/" + id;
    }

    @AfterEach
    void closeHomes() {
        internet.closeHomes();
    }

    @Test
    void agentsBehindTwoHomeRoutersTradeAndFindEachOtherAgainAtANewAddress() {
        Namespace router = internet.router(Nat.CONE);
        Viewer first = new Viewer(internet.hostBehind(internet.router(Nat.CONE)));
        Viewer second = new Viewer(internet.hostBehind(router));
        first.watch();

        second.assertPlaysFromPeers("cone", "quic");
        await().untilAsserted(() ->
                assertThat(asAdmin("", "/api/v1/overview")).contains("{\"nat\":\"cone\",\"transport\":\"quic\","));

        router.run("ip address flush dev wan; ip address add 11.0.0.250/24 dev wan");
        first.awaitLinks("cone", "quic", 2);
    }

    /** Linux's router does not send a packet for its own public address back into the LAN. */
    @Test
    void agentsInOneOfficeUseTheirLocalAddresses() {
        Namespace router = internet.router(Nat.SYMMETRIC);
        Viewer first = new Viewer(internet.hostBehind(router));
        Viewer second = new Viewer(internet.hostBehind(router));
        first.watch();

        second.assertPlaysFromPeers("unknown", "quic");
    }

    @Test
    void thoseThatCanPunchNoHoleReachAnOpenAgentWhichDropsAndCountsStrayDatagrams() {
        Namespace host = internet.openHost();
        Viewer open = new Viewer(host, "--peer-port=6881");
        Viewer symmetric = new Viewer(internet.hostBehind(internet.router(Nat.SYMMETRIC)));
        Viewer office = new Viewer(internet.hostBehind(internet.router(Nat.NO_UDP)));
        open.watch();

        symmetric.assertPlaysFromPeers("symmetric", "quic");
        office.assertPlaysFromPeers("no-udp", "tls");

        String cutOffStun = "\\x00\\x01\\x00\\x08\\x21\\x12\\xa4\\x42";
        for (String datagram : List.of(cutOffStun, "\\xc0" + "x".repeat(1300))) {
            host.start(Map.of(), "bash", "-c", "printf '" + datagram + "' >/dev/udp/127.0.0.1/6881")
                    .finish()
                    .succeeded();
        }
        await().until(() -> open.metric("dropped_total{protocol=\"stun\"}") >= 1
                && open.metric("dropped_total{protocol=\"quic\"}") >= 1);
    }

    @Test
    void anAgentWhoseQuicLibraryDoesNotLoadSaysSoOnceAndUsesTls() {
        Viewer open = new Viewer(internet.openHost());
        Viewer other = new Viewer(
                internet.openHost(), Map.of("JAVA_OPTS", Program.JAVA_OPTIONS + " -Dio.netty.native.workdir=/proc"));
        open.watch();

        other.assertPlaysFromPeers("open", "tls");
        assertThat(other.agent.errors()).containsOnlyOnce("native library did not load");
    }

    /** No hole opens through a symmetric router, so only the mapping can link the two. */
    @ParameterizedTest
    @ValueSource(strings = {"enable_natpmp=yes\nenable_upnp=no", "enable_natpmp=no\nenable_upnp=yes"})
    void aMappedPortMakesAnAgentOpenUntilItStops(String protocols) throws IOException {
        Namespace router = internet.router(Nat.SYMMETRIC);
        Namespace host = internet.hostBehind(router);
        startMiniupnpd(router, protocols);
        Viewer mapped = new Viewer(host, "--map-port", "--peer-port=6881");
        Viewer other = new Viewer(internet.hostBehind(internet.router(Nat.SYMMETRIC)));
        await().atMost(Duration.ofSeconds(90)).until(() -> mapped.agent.errors().contains("forwards port"));
        mapped.watch();

        other.assertPlaysFromPeers("symmetric", "quic");
        assertThat(router.run("nft list table inet filter")).contains("6881");
        mapped.agent.close();
        assertThat(router.run("nft list table inet filter")).doesNotContain("6881");
    }

    private static void startMiniupnpd(Namespace router, String protocols) throws IOException {
        String daemon = Tools.miniupnpd();
        router.run("""
            echo 'table inet filter {
              chain miniupnpd {}
              chain prerouting_miniupnpd {}
              chain postrouting_miniupnpd {}
              chain prerouting { type nat hook prerouting priority -100; jump prerouting_miniupnpd; }
              chain postrouting { type nat hook postrouting priority 99; jump postrouting_miniupnpd; }
            }' | nft -f -""");
        Path settings = Files.writeString(
                TempFiles.folder().resolve("miniupnpd.conf"),
                "ext_ifname=wan\nlistening_ip=lan\nipv6_disable=yes\nuuid=" + UUID.randomUUID() + "\n" + protocols
                        + "\n");
        router.start(Map.of(), daemon, "-d", "-f", settings, "-P", settings.resolveSibling("pid"));
    }

    private static String asAdmin(String options, String path) {
        return internet.core()
                .run("curl -fsS -H 'Authorization: Bearer " + Program.TOKEN + "' " + options + " '" + Internet.ORIGIN
                        + path + "'");
    }

    private final class Viewer {
        private final Namespace host;
        private final Program agent;

        Viewer(Namespace host, String... options) {
            this(host, Map.of(), options);
        }

        Viewer(Namespace host, Map<String, String> environment, String... options) {
            Stream<Object> usual =
                    Stream.of("agent", "--server", Internet.ORIGIN, "--cache", TempFiles.folder(), "--skip-warm-up");
            this.host = host;
            this.agent = host.headwater(
                    environment, Stream.concat(usual, Stream.of(options)).toArray());
        }

        void watch() {
            host.run("cd " + folder + "; for file in *; do curl -fsS " + agent.url() + titlePath
                    + "/$file | cmp - $file; done");
        }

        void assertPlaysFromPeers(String nat, String transport) {
            host.run("curl -fsSI " + agent.url() + titlePath + "/index.m3u8");
            awaitLinks(nat, transport, 1);
            watch();
            assertThat(metric("received_bytes_total{source=\"peers\"}")).isGreaterThan(SEGMENTS * SEGMENT_BYTES / 2.0);
        }

        void awaitLinks(String nat, String transport, int count) {
            String series = "links_made_total{nat=\"" + nat + "\",transport=\"" + transport + "\"}";
            await().atMost(Duration.ofSeconds(60))
                    .pollInterval(Duration.ofMillis(400))
                    .untilAsserted(
                            () -> assertThat(metric(series)).as(this::metrics).isGreaterThanOrEqualTo(count));
        }

        double metric(String series) {
            return metrics()
                    .lines()
                    .filter(line -> line.startsWith("headwater_agent_" + series))
                    .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                    .sum();
        }

        private String metrics() {
            return host.run("curl -fsS " + agent.url() + "/metrics | grep ^headwater");
        }
    }
}
