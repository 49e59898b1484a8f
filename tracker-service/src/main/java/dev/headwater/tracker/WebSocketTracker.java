package dev.headwater.tracker;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.handler.codec.http.websocketx.CloseWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PongWebSocketFrame;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketCloseStatus;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import reactor.core.publisher.Mono;
import reactor.netty.Connection;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;
import reactor.netty.http.server.WebsocketServerSpec;
import reactor.netty.http.websocket.WebsocketInbound;

/** Carries the signalling on the WebSockets that {@code /announce} is asked for. */
final class WebSocketTracker {
    /**
     * Beyond this a peer that does not read loses messages. Closing would let others throw it out with a flood of
     * offers.
     */
    private static final long MAX_UNSENT_BYTES = 256 << 10;

    private static final WebsocketServerSpec LIMITS = WebsocketServerSpec.builder()
            .handlePing(true)
            .maxFramePayloadLength(SignalReader.MAX_MESSAGE_BYTES)
            .build();

    private final Switchboard switchboard;
    private final Duration longestSilence;
    private final Set<Channel> open = ConcurrentHashMap.newKeySet();
    private volatile boolean isStopping;

    WebSocketTracker(Switchboard switchboard, Duration longestSilence) {
        this.switchboard = switchboard;
        this.longestSilence = longestSilence;
    }

    static boolean isAskedFor(HttpServerRequest request) {
        return request.requestHeaders().containsValue("Upgrade", "websocket", true);
    }

    Mono<Void> accept(HttpServerResponse response, Caller caller) {
        if (isStopping) {
            return response.status(503).send();
        }
        return response.sendWebsocket(
                (in, out) -> {
                    return Mono.<Connection>create(sink -> in.withConnection(sink::success))
                            .flatMap(connection -> serve(connection, in, caller));
                },
                LIMITS);
    }

    int connections() {
        return open.size();
    }

    /** A WebSocket never ends by itself, so its peer is told to connect again, and reaches another tracker. */
    @EventListener(ContextClosedEvent.class)
    void onStopping() {
        isStopping = true;
        open.forEach(channel -> channel.writeAndFlush(new CloseWebSocketFrame(WebSocketCloseStatus.SERVICE_RESTART))
                .addListener(ChannelFutureListener.CLOSE));
    }

    private Mono<Void> serve(Connection connection, WebsocketInbound in, Caller caller) {
        Channel channel = connection.channel();
        Switchboard.Line line =
                switchboard.connect(caller, message -> send(channel, () -> new TextWebSocketFrame(message)));
        open.add(channel);
        connection.onReadIdle(longestSilence.toMillis(), channel::close);
        return in.aggregateFrames(SignalReader.MAX_MESSAGE_BYTES)
                .receiveFrames()
                .doOnNext(frame -> {
                    if (frame instanceof PingWebSocketFrame) {
                        send(
                                channel,
                                () -> new PongWebSocketFrame(frame.content().retain()));
                    } else if (!(frame instanceof PongWebSocketFrame)) {
                        line.receive(frame.content().toString(StandardCharsets.UTF_8));
                    }
                })
                .then()
                // A frame that is too long or malformed, or a reset: each only ends this peer's connection.
                .onErrorComplete()
                .doFinally(signal -> {
                    line.close();
                    open.remove(channel);
                });
    }

    private static void send(Channel channel, Supplier<WebSocketFrame> frame) {
        if (channel.isActive() && channel.bytesBeforeWritable() < MAX_UNSENT_BYTES) {
            channel.writeAndFlush(frame.get());
        }
    }
}
