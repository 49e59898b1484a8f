package dev.headwater.agent.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.headwater.agent.net.AccessLink;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.NetUtil;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConnectionsTest {

    private static final String OK = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok";
    private static final String HANG_UP = "";

    private final EventLoopGroup group = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
    private final AtomicInteger accepted = new AtomicInteger();
    private Connections connections = new Connections(group.next(), AccessLink.real());
    private ServerSocket server;

    @AfterEach
    void stop() throws IOException {
        group.shutdownGracefully(0, 1, TimeUnit.SECONDS);
        if (server != null) {
            server.close();
        }
    }

    @Test
    void oneConnectionCarriesResponsesOfEveryFraming() throws IOException {
        URI url = serve(
                OK,
                "HTTP/1.1 103 Early Hints\r\n\r\n" + OK,
                "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n2\r\nbc\r\n0\r\n\r\n",
                "HTTP/1.1 304 Not Modified\r\n\r\n",
                "HTTP/1.0 200 OK\r\n\r\nto the end$");

        assertThat(IntStream.range(0, 5).mapToObj(request -> get(url)))
                .containsExactly("200 ok", "200 ok", "200 abc", "304 ", "200 to the end");
        assertThat(accepted).hasValue(1);
    }

    @Test
    void aRequestIsRetriedOnlyIfAReusedConnectionClosesWithoutAResponse() throws IOException {
        URI url = serve(OK, HANG_UP, OK, HANG_UP, HANG_UP);

        assertThat(List.of(get(url), get(url))).containsOnly("200 ok");
        assertThatThrownBy(() -> get(url)).hasMessageContaining("closed with no response");
        assertThat(accepted).hasValue(3);
    }

    @Test
    void aResponseThatIsCutShortOrIsNotHttpFails() throws IOException {
        URI url = serve(
                "HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nhalf$",
                "SSH-2.0-OpenSSH\r\n\r\n$",
                "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n$");

        assertThatThrownBy(() -> get(url)).hasMessageContaining("cut short");
        assertThatThrownBy(() -> get(url)).hasMessageContaining("not valid HTTP");
        assertThatThrownBy(() -> get(url)).hasMessageContaining("cut short");
    }

    @Test
    void aHostsFurtherAddressesAreTriedWhenItsFirstRefuseOrStaySilent() throws IOException {
        int port = serve(OK + "$", OK).getPort();
        List<InetAddress> addresses = new ArrayList<>();
        for (String address : List.of("127.0.0.2", "127.0.0.3", "127.0.0.1")) {
            addresses.add(InetAddress.getByName(address));
        }
        connections = new Connections(group.next(), AccessLink.real(), host -> addresses);

        // Once its backlog is full, a listener answers no further connection.
        try (ServerSocket silent = new ServerSocket(port, 1, addresses.get(1));
                Socket first = new Socket(silent.getInetAddress(), port);
                Socket second = new Socket(silent.getInetAddress(), port)) {
            assertThat(List.of(first, second)).allMatch(Socket::isConnected);
            assertThat(get(URI.create("http://origin.test:" + port))).isEqualTo("200 ok");
        }
        addresses.remove(2);
        assertThatThrownBy(() -> get(URI.create("http://other.test:" + port))).hasMessageContaining("refused");
    }

    @Test
    void theAddressThatAnsweredLastComesFirstAndTheFamiliesThenAlternate() {
        List<InetAddress> resolved = Stream.of("127.0.0.1", "127.0.0.2", "127.0.0.3", "::1")
                .map(NetUtil::createInetAddressFromIpAddressString)
                .toList();

        assertThat(HappyEyeballs.inOrder(resolved, null)).map(resolved::indexOf).containsExactly(0, 3, 1, 2);
        assertThat(HappyEyeballs.inOrder(resolved, resolved.get(3)))
                .map(resolved::indexOf)
                .containsExactly(3, 0, 1, 2);
    }

    @Test
    void anEmulatedLinkHoldsAResponseToItsRateAndLatency() throws IOException {
        String body = "x".repeat(100_000);
        URI url = serve("HTTP/1.1 200 OK\r\nContent-Length: " + body.length() + "\r\n\r\n" + body);
        connections = new Connections(group.next(), new AccessLink(250_000, Duration.ofMillis(100), true));
        long began = System.nanoTime();

        assertThat(get(url)).isEqualTo("200 " + body);
        assertThat(Duration.ofNanos(System.nanoTime() - began)).isGreaterThan(Duration.ofMillis(400 + 200 - 50));
    }

    @Test
    void tlsUsesTheTrustStoreAndVerifiesTheHostName(@TempDir Path folder) throws Exception {
        SSLContext own = selfSignedForLocalhost(folder);
        SSLContext before = SSLContext.getDefault();
        HttpsServer secure = HttpsServer.create(new InetSocketAddress(InetAddress.getByName("localhost"), 0), 0);
        secure.setHttpsConfigurator(new HttpsConfigurator(own));
        secure.createContext("/", exchange -> {
            exchange.sendResponseHeaders(204, -1);
            exchange.close();
        });
        secure.start();
        URI named = URI.create("https://localhost:" + secure.getAddress().getPort());
        try {
            assertThatThrownBy(() -> get(named)).hasMessageContaining("certification path");
            SSLContext.setDefault(own);
            assertThat(get(named)).isEqualTo("204 ");
            assertThatThrownBy(() -> get(URI.create(named.toString().replace("localhost", "127.0.0.1"))))
                    .hasMessageContaining("subject alternative");
        } finally {
            SSLContext.setDefault(before);
            secure.stop(0);
        }
    }

    private static SSLContext selfSignedForLocalhost(Path folder) throws Exception {
        Path file = folder.resolve("keys.p12");
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(), "-keystore", file.toString()));
        command.addAll(List.of(
                "-genkeypair -keyalg EC -storepass secret -dname CN=localhost -ext san=dns:localhost".split(" ")));
        assertThat(new ProcessBuilder(command).start().waitFor()).isZero();
        KeyStore keys = KeyStore.getInstance(file.toFile(), "secret".toCharArray());
        KeyManagerFactory identity = KeyManagerFactory.getInstance("PKIX");
        identity.init(keys, "secret".toCharArray());
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(keys);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(identity.getKeyManagers(), trust.getTrustManagers(), null);
        return context;
    }

    private String get(URI url) {
        StringBuilder answer = new StringBuilder();
        Receiver receiver = new Receiver() {
            @Override
            public void onHead(Head head) {
                answer.append(head.status()).append(' ');
            }

            @Override
            public void onContent(ByteBuffer content) {
                answer.append(UTF_8.decode(content));
            }
        };
        connections
                .send(new Request("GET", url, Map.of()), receiver)
                .orTimeout(30, TimeUnit.SECONDS)
                .join();
        return answer.toString();
    }

    /** Gives the answers in turn. After an empty one, or one that ends in '$', it closes the connection. */
    private URI serve(String... answers) throws IOException {
        Queue<String> script = new ArrayDeque<>(List.of(answers));
        server = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
        Thread thread = new Thread(() -> {
            while (!server.isClosed()) {
                try (Socket client = server.accept()) {
                    accepted.incrementAndGet();
                    respond(client, script);
                } catch (IOException ended) {
                    return;
                }
            }
        });
        thread.setDaemon(true);
        thread.start();
        return URI.create("http://127.0.0.1:" + server.getLocalPort());
    }

    private static void respond(Socket client, Queue<String> script) throws IOException {
        BufferedReader requests = new BufferedReader(new InputStreamReader(client.getInputStream(), UTF_8));
        for (String line = requests.readLine(); line != null; line = requests.readLine()) {
            if (line.isEmpty()) {
                String answer = script.remove();
                client.getOutputStream().write(answer.replace("$", "").getBytes(UTF_8));
                if (answer.isEmpty() || answer.endsWith("$")) {
                    return;
                }
            }
        }
    }
}
