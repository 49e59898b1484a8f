package dev.headwater.netty.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RequestQueueTest {
    private final EmbeddedChannel channel = new EmbeddedChannel();
    private final List<String> received = new ArrayList<>();

    @BeforeEach
    void connect() {
        channel.pipeline()
                .addLast("codec", new HttpServerCodec())
                .addLast("application", new SimpleChannelInboundHandler<HttpObject>() {
                    @Override
                    protected void channelRead0(ChannelHandlerContext context, HttpObject part) {
                        if (part instanceof HttpRequest request) {
                            received.add(request.uri());
                        }
                    }
                });
        RequestQueue.addTo(channel, "codec", "application");
    }

    @AfterEach
    void close() {
        channel.finishAndReleaseAll();
    }

    @Test
    void pipelinedRequestsPassOneAtATimeAndAreNotReadFasterThanTheyAreAnswered() {
        List<String> targets = IntStream.range(0, 1000).mapToObj(n -> "/" + n).toList();
        send(targets.stream().map(RequestQueueTest::get).collect(Collectors.joining()));
        assertThat(channel.config().isAutoRead()).isFalse();

        for (int answered = 0; answered < targets.size(); answered++) {
            assertThat(received).hasSize(answered + 1);
            respond(HttpResponseStatus.OK);
        }

        assertThat(received).isEqualTo(targets);
        assertThat(channel.config().isAutoRead()).isTrue();
    }

    @Test
    void anInterimResponseDoesNotLetTheNextRequestThrough() {
        send(get("/first") + get("/second"));

        respond(HttpResponseStatus.CONTINUE);

        assertThat(received).containsExactly("/first");
    }

    @Test
    void aHalfClosedConnectionEndsAfterItsLastResponse() {
        send(get("/first") + get("/second"));
        channel.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);

        respond(HttpResponseStatus.OK);
        assertThat(channel.isOpen()).isTrue();

        respond(HttpResponseStatus.OK);
        assertThat(channel.isOpen()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "GET /first HT", "POST /first HTTP/1.1\r\nContent-Length: 9\r\n\r\nhalf"})
    void aHalfClosedConnectionWithNoWholeRequestEndsAtOnce(String sent) {
        send(sent);
        channel.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);

        assertThat(channel.isOpen()).isFalse();
    }

    private static String get(String target) {
        return "GET " + target + " HTTP/1.1\r\n\r\n";
    }

    private void send(String requests) {
        channel.writeInbound(Unpooled.copiedBuffer(requests, UTF_8));
    }

    private void respond(HttpResponseStatus status) {
        channel.writeOutbound(new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, status));
        channel.runPendingTasks();
    }
}
