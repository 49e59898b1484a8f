package dev.headwater.agent.internal.ports;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.agent.StandIn;
import dev.headwater.agent.metrics.AgentMetrics;
import dev.headwater.agent.net.Transport;
import dev.headwater.agent.origin.Fetcher;
import dev.headwater.agent.origin.OriginClient;
import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.session.internal.port.OriginHttp;
import dev.headwater.swarm.title.Manifest;
import io.netty.channel.EventLoopGroup;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HttpOriginTest {
    private final EventLoopGroup loops = Transport.loops("test", 1);
    private final Recorder recorder = new Recorder();

    @AfterEach
    void stop() {
        loops.shutdownGracefully(0, 1, TimeUnit.SECONDS);
    }

    /** The server sends the end of the body, if any, and then closes the connection. A bar stands for a line break. */
    @ParameterizedTest
    @CsvSource({"'3|now|0||', called;no piece", "'0||', no piece", "'', no piece;failed"})
    void everyWaitEndsOnceEvenIfItsServerDies(String body, String end) throws Exception {
        Manifest title;
        try (StandIn origin = new StandIn()) {
            title = origin.title();
        }
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            URI url = URI.create("http://127.0.0.1:" + server.getLocalPort());
            HttpOrigin origin = new HttpOrigin(
                    title, new OriginClient(url, new Fetcher(loops.next()), new AgentMetrics()), recorder);
            loops.execute(() -> origin.requestPiece(new Command.AskOrigin(1, Reason.DEADLINE, 0, null), 0, recorder));
            try (Socket held = server.accept()) {
                String answer =
                        "HTTP/1.1 202 Accepted|Headwater-Wait: 8000|Headwater-Streams: 4|Transfer-Encoding: chunked||"
                                + body;
                held.getOutputStream().write(answer.replace("|", "\r\n").getBytes(UTF_8));
                held.shutdownOutput();
                recorder.ended.get(30, TimeUnit.SECONDS);
            }
        }

        assertThat(loops.submit(() -> String.join(";", recorder.heard)).get())
                .isEqualTo("streams 4;" + new OriginAnswer.Wait(8000) + ";" + end);
    }

    private static final class Recorder implements OriginHttp.Listener, HttpOrigin.Observer {
        final List<String> heard = new ArrayList<>();
        final CompletableFuture<Void> ended = new CompletableFuture<>();

        @Override
        public void onAnswer(OriginAnswer answer) {
            heard.add(answer.toString());
        }

        @Override
        public void onCall() {
            heard.add("called");
        }

        @Override
        public void onPiece(Bytes content) {
            heard.add("piece");
        }

        @Override
        public void onNoPiece() {
            heard.add("no piece");
            ended.complete(null);
        }

        @Override
        public void onOriginStreams(int streams) {
            heard.add("streams " + streams);
        }

        @Override
        public void onBytesFromOrigin(int bytes) {
            heard.add("bytes");
        }

        @Override
        public void onRequestFailed() {
            heard.add("failed");
        }
    }
}
