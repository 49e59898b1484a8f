package dev.headwater.tracker.internal.signalling;

import dev.headwater.tracker.internal.core.Client;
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

/**
 * Accepts WebSocket connections on {@code /announce}, and moves text frames between each and its
 * {@link SignallingSession}.
 */
public final class WebSocketTracker {
    /**
     * Messages to a peer are dropped while this much is waiting to be sent to it. Closing the connection instead would
     * let others disconnect a peer by flooding it with offers.
     */
    private static final long MAX_UNSENT_BYTES = 256 << 10;

    private static final WebsocketServerSpec LIMITS = WebsocketServerSpec.builder()
            .handlePing(true)
            .maxFramePayloadLength(MessageDecoder.MAX_MESSAGE_BYTES)
            .build();

    private final SignallingSession.Factory sessions;
    private final Duration peerTimeout;
    private final Set<Channel> open = ConcurrentHashMap.newKeySet();
    private volatile boolean isStopping;

    WebSocketTracker(SignallingSession.Factory sessions, Duration peerTimeout) {
        this.sessions = sessions;
        this.peerTimeout = peerTimeout;
    }

    public static boolean isUpgradeRequest(HttpServerRequest request) {
        return request.requestHeaders().containsValue("Upgrade", "websocket", true);
    }

    /** Upgrades the connection, and serves it until it closes. */
    public Mono<Void> accept(HttpServerResponse response, Client client) {
        if (isStopping) {
            return response.status(503).send();
        }
        return response.sendWebsocket(
                (in, out) -> {
                    return Mono.<Connection>create(sink -> in.withConnection(sink::success))
                            .flatMap(connection -> serve(connection, in, client));
                },
                LIMITS);
    }

    int connections() {
        return open.size();
    }

    /**
     * A WebSocket would never finish during a graceful shutdown. Each is closed with "service restart", so that its
     * peer reconnects and reaches another tracker.
     */
    @EventListener(ContextClosedEvent.class)
    void onStopping() {
        isStopping = true;
        open.forEach(channel -> channel.writeAndFlush(new CloseWebSocketFrame(WebSocketCloseStatus.SERVICE_RESTART))
                .addListener(ChannelFutureListener.CLOSE));
    }

    private Mono<Void> serve(Connection connection, WebsocketInbound in, Client client) {
        Channel channel = connection.channel();
        SignallingSession session =
                sessions.open(client, message -> send(channel, () -> new TextWebSocketFrame(message)));
        open.add(channel);
        connection.onReadIdle(peerTimeout.toMillis(), channel::close);
        return in.aggregateFrames(MessageDecoder.MAX_MESSAGE_BYTES)
                .receiveFrames()
                .doOnNext(frame -> {
                    if (frame instanceof PingWebSocketFrame) {
                        send(
                                channel,
                                () -> new PongWebSocketFrame(frame.content().retain()));
                    } else if (!(frame instanceof PongWebSocketFrame)) {
                        session.receive(frame.content().toString(StandardCharsets.UTF_8));
                    }
                })
                .then()
                // An oversized or malformed frame, or a reset, ends this connection and is not an error of the tracker.
                .onErrorComplete()
                .doFinally(signal -> {
                    session.close();
                    open.remove(channel);
                });
    }

    private static void send(Channel channel, Supplier<WebSocketFrame> frame) {
        if (channel.isActive() && channel.bytesBeforeWritable() < MAX_UNSENT_BYTES) {
            channel.writeAndFlush(frame.get());
        }
    }
}
