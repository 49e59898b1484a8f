package dev.headwater.backplane.edge;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.Unpooled;
import io.netty.channel.DefaultFileRegion;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.concurrent.GlobalEventExecutor;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Mono;
import reactor.netty.DisposableServer;
import reactor.netty.http.server.HttpServer;

/**
 * Runs on a real socket, in front of a slow Reactor Netty handler. Each response names its target and which of the two
 * handlers sent it.
 */
class FastPathHandlerTest {
    private static final int FILE_BYTES = 32 << 20;

    private final ExpressLanes fastPath = new ExpressLanes(List.of((request, channel) -> answer(request)));
    private final List<String> offered = new CopyOnWriteArrayList<>();
    private DisposableServer server;
    private Socket client;

    @TempDir
    private Path folder;

    @BeforeEach
    void connect() throws IOException {
        server = fastPath.over(HttpServer.create())
                .host("127.0.0.1")
                .channelGroup(new DefaultChannelGroup(GlobalEventExecutor.INSTANCE))
                .handle((request, response) -> request.uri().equals("/never")
                        ? Mono.never()
                        : response.sendString(request.receive()
                                .asString()
                                .count()
                                .delayElement(Duration.ofMillis(request.uri().equals("/soon") ? 0 : 20))
                                .map(done -> "<reactor " + request.uri() + ">")))
                .bindNow();
        client = new Socket("127.0.0.1", server.port());
        client.setSoTimeout(10_000);
    }

    @AfterEach
    void close() throws IOException {
        client.close();
        server.dispose();
    }

    @Test
    void theFastPathAndReactorTakeTurnsOnOneConnection() throws IOException {
        for (String expected : List.of("fast /now", "reactor /later", "fast /now", "fast /now", "reactor /later")) {
            send(get(expected.split(" ")[1]));
            assertThat(nextAnswer()).isEqualTo(expected);
        }
    }

    @Test
    void pipelinedRequestsAreAnsweredInTheirOrder() throws IOException {
        send(get("/now1") + get("/later2") + get("/now3") + get("/later4"));

        assertThat(List.of(nextAnswer(), nextAnswer(), nextAnswer(), nextAnswer()))
                .containsExactly("fast /now1", "reactor /later2", "fast /now3", "reactor /later4");
        send(get("/now5"));
        assertThat(nextAnswer()).isEqualTo("fast /now5");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Content-Length: 2\r\n\r\nab",
                "Transfer-Encoding: chunked\r\n\r\n2\r\nab\r\n0\r\n\r\n",
                "Expect: 100-continue\r\nContent-Length: 2\r\n\r\nab",
                "Upgrade: other\r\n\r\n"
            })
    void aRequestWithABodyOrAnUpgradeGoesToReactor(String rest) throws IOException {
        send("GET /now HTTP/1.1\r\nHost: a\r\n" + rest);
        assertThat(nextAnswer()).isEqualTo("reactor /now");

        send(get("/now"));
        assertThat(nextAnswer()).isEqualTo("fast /now");
    }

    @ParameterizedTest
    @ValueSource(strings = {"HTTP/1.0\r\n", "HTTP/1.1\r\nConnection: close\r\n"})
    void aLastRequestIsAnsweredAndNoneAfterIt(String version) throws IOException {
        send("GET /now " + version + "\r\n" + get("/later"));

        assertThat(new String(client.getInputStream().readAllBytes(), UTF_8))
                .contains("connection: close")
                .endsWith("<fast /now>");
        assertThat(offered).containsExactly("/now");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/now", "/later"})
    void aLongPipelineIsAnsweredWholeAfterTheClientHasClosedItsSide(String last) throws IOException {
        String post = "POST /body HTTP/1.1\r\nContent-Length: 5000\r\n\r\n" + "x".repeat(5000);
        send(get("/later") + post + "GET /now HTTP/1.1\r\n\r\n".repeat(1000) + get(last));
        client.shutdownOutput();

        assertThat(List.of(nextAnswer(), nextAnswer())).containsExactly("reactor /later", "reactor /body");
        for (int answer = 0; answer < 1000; answer++) {
            assertThat(nextAnswer()).isEqualTo("fast /now");
        }
        assertThat(new String(client.getInputStream().readAllBytes(), UTF_8)).containsOnlyOnce(" " + last + ">");
    }

    @Test
    void aFileLargerThanTheSocketsBufferReachesAClientThatHasClosedItsSide() throws IOException {
        Files.write(folder.resolve("file"), new byte[FILE_BYTES]);
        send(get("/later") + get("/file"));
        client.shutdownOutput();

        assertThat(client.getInputStream().transferTo(OutputStream.nullOutputStream()))
                .isGreaterThan(FILE_BYTES);
    }

    @Test
    void connectionCloseAtTheEndOfAPipelineLosesNoEarlierResponse() throws IOException {
        send(get("/later1") + get("/later2") + "GET /later3 HTTP/1.1\r\nConnection: close\r\n\r\n");

        assertThat(new String(client.getInputStream().readAllBytes(), UTF_8))
                .containsSubsequence("<reactor /later1>", "<reactor /later2>", "<reactor /later3>");
    }

    /** The last request must come just as Reactor is finishing the one before, which about one in a hundred does. */
    @Test
    void connectionCloseIsAnsweredRightAfterAResponseFromAnotherThread() throws Exception {
        Callable<String> pipeline = () -> {
            try (Socket socket = new Socket("127.0.0.1", server.port())) {
                socket.setSoTimeout(10_000);
                socket.getOutputStream()
                        .write((get("/soon") + "GET /last HTTP/1.1\r\nConnection: close\r\n\r\n").getBytes(UTF_8));
                return new String(socket.getInputStream().readAllBytes(), UTF_8);
            }
        };
        ExecutorService clients = Executors.newFixedThreadPool(32);
        try {
            for (Future<String> responses : clients.invokeAll(Collections.nCopies(1_500, pipeline))) {
                assertThat(responses.get()).containsSubsequence("<reactor /soon>", "<reactor /last>");
            }
        } finally {
            clients.shutdown();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "GET /now HT", "POST /later HTTP/1.1\r\nContent-Length: 9\r\n\r\nhalf"})
    void aClientThatClosesItsSideWithNoWholeRequestIsClosed(String sent) throws IOException {
        send(sent);
        client.shutdownOutput();

        assertThat(client.getInputStream().readAllBytes()).isEmpty();
    }

    @Test
    void aStopWaitsForAFileThatIsOnItsWay() throws IOException {
        Files.write(folder.resolve("file"), new byte[FILE_BYTES]);
        send(get("/file"));
        assertThat(client.getInputStream().read()).isEqualTo('H');

        CompletableFuture<Boolean> stopped = new CompletableFuture<>();
        fastPath.stop(() -> stopped.complete(true));
        server.disposeNow();

        assertThat(stopped).isNotDone();
        assertThat(client.getInputStream().transferTo(OutputStream.nullOutputStream()))
                .isGreaterThan(FILE_BYTES);
        assertThat(stopped).succeedsWithin(Duration.ofSeconds(10));
    }

    @ParameterizedTest
    @ValueSource(strings = {"/never", "/file"})
    void aClientThatSendsWithoutReadingIsHeldBack(String first) throws IOException {
        Files.write(folder.resolve("file"), new byte[FILE_BYTES]);
        ByteBuffer requests = ByteBuffer.wrap((get(first) + get("/now").repeat(1_000_000)).getBytes(UTF_8));
        try (SocketChannel eager = SocketChannel.open(server.address());
                Selector room = Selector.open()) {
            eager.configureBlocking(false).register(room, SelectionKey.OP_WRITE);
            while (requests.hasRemaining() && room.select(key -> {}, 500) > 0) {
                eager.write(requests);
            }
        }

        assertThat(requests.position()).isLessThan(requests.capacity() / 2);
    }

    private ExpressRoute.Answer answer(HttpRequest request) {
        offered.add(request.uri());
        if (request.uri().equals("/file")) {
            HttpResponse head = new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK);
            HttpUtil.setContentLength(head, FILE_BYTES);
            return new ExpressRoute.Answer(
                    head, new DefaultFileRegion(folder.resolve("file").toFile(), 0, FILE_BYTES));
        }
        FullHttpResponse whole = new DefaultFullHttpResponse(
                HttpVersion.HTTP_1_1,
                HttpResponseStatus.OK,
                Unpooled.wrappedBuffer(("<fast " + request.uri() + ">").getBytes(UTF_8)));
        HttpUtil.setContentLength(whole, whole.content().readableBytes());
        return request.uri().startsWith("/now") ? new ExpressRoute.Answer(whole, null) : null;
    }

    private static String get(String target) {
        return "GET " + target + " HTTP/1.1\r\nHost: a\r\n\r\n";
    }

    private void send(String requests) throws IOException {
        client.getOutputStream().write(requests.getBytes(UTF_8));
    }

    private String nextAnswer() throws IOException {
        StringBuilder text = new StringBuilder();
        for (int read = client.getInputStream().read();
                read != '>';
                read = client.getInputStream().read()) {
            assertThat(read).as("what follows %s", text).isNotNegative();
            text.append((char) read);
        }
        return text.substring(text.indexOf("<") + 1);
    }
}
