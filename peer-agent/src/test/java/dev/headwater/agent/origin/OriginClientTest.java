package dev.headwater.agent.origin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.agent.StandIn;
import dev.headwater.agent.metrics.AgentMetrics;
import dev.headwater.agent.net.Transport;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.title.Manifest;
import io.netty.channel.EventLoopGroup;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OriginClientTest {
    private final EventLoopGroup loops = Transport.loops("test", 1);
    private final List<String> heard = new CopyOnWriteArrayList<>();

    @AfterEach
    void stop() {
        loops.shutdownGracefully(0, 1, TimeUnit.SECONDS);
    }

    /** The server sends the end of the body, if any, and then closes the connection. */
    @ParameterizedTest
    @CsvSource({"'3|now|0||', called", "'0||', ended", "'', ended"})
    void everyWaitIsHeardToEndOnceEvenIfItsServerDies(String body, String end) throws Exception {
        Manifest title;
        try (StandIn origin = new StandIn()) {
            title = origin.title();
        }
        PieceExchange exchange = new PieceExchange(
                1,
                answer -> heard.add(answer.toString()),
                () -> heard.add("called"),
                () -> heard.add("ended"),
                streams -> heard.add("streams " + streams));
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            OriginClient client = new OriginClient(
                    URI.create("http://127.0.0.1:" + server.getLocalPort()),
                    new Fetcher(loops.next()),
                    new AgentMetrics());
            CompletableFuture<?> done = loops.submit(() -> client.piece(
                            title, new PieceRequest(title.infoHash(), 1, Reason.DEADLINE, 0, null), exchange))
                    .get();
            try (Socket held = server.accept()) {
                String answer =
                        "HTTP/1.1 202 Accepted|Headwater-Wait: 8000|Headwater-Streams: 4|Transfer-Encoding: chunked||"
                                + body;
                held.getOutputStream().write(answer.replace("|", "\r\n").getBytes(UTF_8));
                held.shutdownOutput();
                done.handle((piece, failure) -> true).get(30, TimeUnit.SECONDS);
            }
        }

        assertThat(heard).containsExactly("streams 4", new OriginAnswer.Wait(8000).toString(), end);
    }
}
