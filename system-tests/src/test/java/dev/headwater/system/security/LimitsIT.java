package dev.headwater.system.security;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.qos.Report;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.RealTime;
import dev.headwater.system.rig.TempFiles;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * Tests the limits on each client address. Here 127.0.0.1 has no limits, 127.0.0.2 is a trusted proxy, and every other
 * loopback address is an ordinary client.
 */
class LimitsIT {
    private static final String PROXY = "127.0.0.2";
    private static Program server;
    private static URI origin;
    private static TitleView title;

    @BeforeAll
    static void start() throws IOException {
        server = Program.headwater(
                "up",
                "--data=" + TempFiles.folder(),
                "--host=127.0.0.1",
                "--port=0",
                "--trusted-proxy=" + PROXY,
                "--unlimited=127.0.0.1",
                "--limit=connections=3,announces=1,pieces=1,reports=1,idle-seconds=2");
        origin = server.url();
        title = Origins.publish(origin, "film", Media.noise(1, 30_000_000));
    }

    @AfterAll
    static void stop() {
        server.close();
        assertThat(server.errors()).doesNotContain("WARN", "ERROR");
    }

    @Test
    void aForwardedAddressIsBelievedOnlyFromATrustedProxy() throws IOException {
        ask(PROXY, "GET " + announce(1), "X-Forwarded-For: 127.0.0.66, 127.0.0.77");
        ask("127.0.0.3", "GET " + announce(2) + "&ip=127.0.0.88", "X-Forwarded-For: 127.0.0.88");

        assertThat(AnnounceReply.decode(
                                Bytes.adopt(Http.get(origin + announce(0)).body()))
                        .peers())
                .containsExactlyInAnyOrder(
                        new PeerAddress(Bytes.fromHex("7f00004d"), 1), new PeerAddress(Bytes.fromHex("7f000003"), 2));
    }

    @Test
    void anAddressThatAsksTooMuchIsToldSoAndItsNeighbourIsNot() throws IOException {
        for (String request : List.of(
                "GET " + announce(0),
                "GET " + PieceRequest.PREFIX + title.infoHash() + "/0?reason=deadline&left=0",
                "POST " + Report.PATH)) {
            List<String> answers = new ArrayList<>();
            for (int attempt = 0; attempt < 40; attempt++) {
                answers.add(ask(PROXY, request, "X-Forwarded-For: 127.0.0.10"));
            }

            assertThat(answers.subList(0, 10)).noneMatch(answer -> answer.contains("too many"));
            assertThat(answers).anyMatch(answer -> answer.contains("too many"));
            assertThat(ask(PROXY, request, "X-Forwarded-For: 127.0.0.11")).doesNotContain("too many");
        }
        assertThat(Http.metric(origin, "headwater_limit_refusals_total{limit=\"pieces\""))
                .isPositive();
    }

    @Test
    void oneConnectionTooManyIsClosedAtOnceAndOnesThatTrickleOrIdleInTime() throws Exception {
        try (Socket first = connect("127.0.0.4");
                Socket second = connect("127.0.0.4");
                Socket third = connect("127.0.0.4");
                Socket fourth = connect("127.0.0.4")) {
            // Several event loops take up the connections, so any of the four may be the last to be counted.
            List<Socket> open = new ArrayList<>(List.of(first, second, third, fourth));
            await().pollInterval(Duration.ofMillis(5)).until(() -> open.removeIf(LimitsIT::isClosedByTheServer));
            assertThat(open).hasSize(3);
            Socket idle = open.get(0);
            Socket served = open.get(1);
            Socket trickling = open.get(2);
            served.getOutputStream().write("HEAD /titles/film/s000.ts HTTP/1.1\r\n\r\n".getBytes(UTF_8));

            assertThat(Http.metric(origin, "headwater_limit_refusals_total{limit=\"connections\""))
                    .isOne();
            await().until(() -> catchThrowable(() -> trickling.getOutputStream().write('G')) != null);
            assertThat(idle.getInputStream().readAllBytes()).isEmpty();
            assertThat(new String(served.getInputStream().readAllBytes(), UTF_8))
                    .contains(" 200 ");
        }
    }

    @Test
    void aReceiverThatStopsIsDroppedAndASlowOneIsNot() throws Exception {
        byte[] request = "GET /titles/film/s000.ts HTTP/1.0\r\n\r\n".getBytes(UTF_8);
        try (Socket stopped = connect("127.0.0.5");
                Socket slow = connect("127.0.0.5")) {
            stopped.getOutputStream().write(request);
            slow.getOutputStream().write(request);
            long read = 0;
            for (int turn = 0; turn < 10; turn++) {
                RealTime.letPass(Duration.ofMillis(500));
                read += slow.getInputStream().readNBytes(2_000_000).length;
            }

            assertThat(read + slow.getInputStream().readAllBytes().length).isGreaterThan(30_000_000);
            assertThat(stopped.getInputStream().readAllBytes().length).isLessThan(30_000_000);
        }
    }

    @Test
    void aReceiverThatIsTooSlowToEmptyTheKernelsBufferIsNotDropped() throws Exception {
        try (Socket slow = new Socket()) {
            // The receive window is as small as on a slow link. Loopback's own would reopen only every few hundred
            // kilobytes.
            slow.setReceiveBufferSize(4096);
            slow.setSoTimeout(20_000);
            slow.connect(new InetSocketAddress(origin.getHost(), origin.getPort()));
            slow.getOutputStream()
                    .write("GET /titles/film/s000.ts HTTP/1.0\r\nRange: bytes=0-7999999\r\n\r\n".getBytes(UTF_8));
            long read = 0;
            for (int turn = 0; turn < 25; turn++) {
                RealTime.letPass(Duration.ofMillis(200));
                read += slow.getInputStream().readNBytes(4000).length;
            }

            assertThat(read + slow.getInputStream().readAllBytes().length).isGreaterThan(8_000_000);
        }
    }

    @Test
    void metricsAndHealthAreForThisMachineAlone() throws IOException {
        for (String path : List.of("/metrics", "/%6detrics", "/health")) {
            assertThat(ask("127.0.0.1", "GET " + path, "Host: localhost")).contains(" 200 ");
            assertThat(List.of(
                            ask(PROXY, "GET " + path, "Host: localhost"),
                            ask("127.0.0.1", "GET " + path, "Host: video.example"),
                            ask("127.0.0.1", "GET " + path, "X-Forwarded-For: 127.0.0.1")))
                    .allMatch(answer -> answer.contains("--management-port"));
        }
        assertThat(ask(PROXY, "GET /health/liveness", "Host: video.example")).contains("UP");
    }

    private static boolean isClosedByTheServer(Socket socket) {
        return assertDoesNotThrow(() -> {
            int timeoutMillis = socket.getSoTimeout();
            socket.setSoTimeout(1);
            try {
                return socket.getInputStream().read() == -1;
            } catch (SocketTimeoutException stillOpen) {
                return false;
            } finally {
                socket.setSoTimeout(timeoutMillis);
            }
        });
    }

    private static String announce(int port) {
        return "/announce?"
                + new Announce(
                                InfoHash.fromHex(title.infoHash()),
                                new PeerId(Bytes.utf8("p".repeat(20))),
                                port,
                                0,
                                0,
                                1,
                                Announce.Event.STARTED,
                                9,
                                null)
                        .toQuery();
    }

    private static String ask(String from, String request, String header) throws IOException {
        return Http.raw(origin, from, request + " HTTP/1.0\r\n" + header + "\r\n\r\n");
    }

    private static Socket connect(String from) throws IOException {
        Socket socket =
                new Socket(InetAddress.getByName(origin.getHost()), origin.getPort(), InetAddress.getByName(from), 0);
        socket.setSoTimeout(20_000);
        return socket;
    }
}
