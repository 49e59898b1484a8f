package dev.headwater.agent.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.PrematureChannelClosureException;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs the handlers in front of the gateway on a clock that the test moves. */
class GatewayPipelineTest {
    private static final String REQUEST = "GET / HTTP/1.1\r\nHost: localhost\r\n\r\n";
    private static final long IDLE_MILLIS = IdleTimeout.IDLE_SECONDS * 1000;

    private final EmbeddedChannel channel = new EmbeddedChannel();

    @BeforeEach
    void connect() {
        channel.freezeTime();
        Gateway.addHttpHandlers(channel);
    }

    @AfterEach
    void close() {
        channel.finishAndReleaseAll();
    }

    @Test
    void aConnectionWithNoRequestIsClosedAndAPausedPlayersIsNot() {
        advance(IDLE_MILLIS - 1);
        send(REQUEST);
        advance(3_600_000);
        assertThat(channel.isOpen()).isTrue();

        respond();
        advance(IDLE_MILLIS - 1);
        assertThat(channel.isOpen()).isTrue();
        advance(1);
        assertThat(channel.isOpen()).isFalse();
    }

    @Test
    void aRequestThatTricklesInDoesNotExtendTheTimeout() {
        advance(IDLE_MILLIS - 1);
        send("POST / HTTP/1.1\r\nContent-Length: 9\r\n\r\nhalf");
        advance(1);

        assertThat(channel.isOpen()).isFalse();
        assertThatThrownBy(channel::checkException).isInstanceOf(PrematureChannelClosureException.class);
    }

    @Test
    void requestsPassOneAtATimeAndAreNotReadFasterThanTheyAreAnswered() {
        send(REQUEST.repeat(100));
        assertThat(channel.inboundMessages()).hasSize(1);
        assertThat(channel.config().isAutoRead()).isFalse();

        IntStream.range(0, 99).forEach(request -> respond());
        assertThat(channel.inboundMessages()).hasSize(100);
        assertThat(channel.config().isAutoRead()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"0, true", "1001, false"})
    void onlyAClientThatClosesItsSideStraightAfterAskingIsStillAnswered(long afterMillis, boolean isAnswered) {
        send(REQUEST);
        advance(afterMillis);
        channel.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);

        assertThat(channel.isOpen()).isEqualTo(isAnswered);
    }

    private void send(String requests) {
        channel.writeInbound(Unpooled.copiedBuffer(requests, UTF_8));
    }

    private void respond() {
        FullHttpResponse response = new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK);
        HttpUtil.setContentLength(response, 0);
        channel.writeOutbound(response);
        channel.runPendingTasks();
    }

    private void advance(long millis) {
        channel.advanceTimeBy(millis, TimeUnit.MILLISECONDS);
        channel.runPendingTasks();
    }
}
