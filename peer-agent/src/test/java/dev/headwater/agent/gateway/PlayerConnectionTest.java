package dev.headwater.agent.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** On a clock that the test moves. */
class PlayerConnectionTest {
    private final EmbeddedChannel channel = new EmbeddedChannel();

    @BeforeEach
    void connect() {
        channel.freezeTime();
        channel.pipeline().addLast(new PlayerConnection());
    }

    @Test
    void aConnectionWithNoRequestIsClosedAndAPausedPlayersIsNot() {
        pass(PlayerConnection.IDLE_SECONDS * 1000 - 1);
        ask();
        pass(3_600_000);
        assertThat(channel.isOpen()).isTrue();

        answer();
        pass(PlayerConnection.IDLE_SECONDS * 1000 - 1);
        assertThat(channel.isOpen()).isTrue();
        pass(1);
        assertThat(channel.isOpen()).isFalse();
    }

    @Test
    void requestsPassOneAtATimeAndAreNotReadFasterThanTheyAreAnswered() {
        IntStream.range(0, 100).forEach(request -> ask());
        assertThat(channel.inboundMessages()).hasSize(1);
        assertThat(channel.config().isAutoRead()).isFalse();

        IntStream.range(0, 99).forEach(request -> answer());
        assertThat(channel.inboundMessages()).hasSize(100);
        assertThat(channel.config().isAutoRead()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"0, true", "1001, false"})
    void onlyAClientThatClosesItsSideStraightAfterAskingIsStillAnswered(long afterMillis, boolean isAnswered) {
        ask();
        pass(afterMillis);
        channel.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);

        assertThat(channel.isOpen()).isEqualTo(isAnswered);
    }

    private void ask() {
        channel.writeInbound(new DefaultFullHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, "/"));
    }

    private void answer() {
        channel.writeOutbound(LastHttpContent.EMPTY_LAST_CONTENT);
        channel.runPendingTasks();
    }

    private void pass(long millis) {
        channel.advanceTimeBy(millis, TimeUnit.MILLISECONDS);
        channel.runPendingTasks();
    }
}
