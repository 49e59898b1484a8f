package dev.headwater.tracker.internal.signalling;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.traversal.internal.AgentMessage;
import dev.headwater.tracker.internal.core.Client;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CloseWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PongWebSocketFrame;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketCloseStatus;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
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
 * Accepts WebSocket connections on {@code /announce}, and moves frames between each and its {@link SignallingSession},
 * or for an agent its {@link AgentSignalling}.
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
    private final AgentSignalling.Shared agents;
    private final Duration peerTimeout;
    private final Set<Channel> open = ConcurrentHashMap.newKeySet();
    private volatile boolean isStopping;

    WebSocketTracker(SignallingSession.Factory sessions, AgentSignalling.Shared agents, Duration peerTimeout) {
        this.agents = agents;
        this.sessions = sessions;
        this.peerTimeout = peerTimeout;
    }

    public static boolean isUpgradeRequest(HttpServerRequest request) {
        return request.requestHeaders().containsValue("Upgrade", "websocket", true);
    }

    /** Upgrades the connection, and serves it until it closes. */
    public Mono<Void> accept(HttpServerRequest request, HttpServerResponse response, Client client) {
        if (isStopping) {
            return response.status(503).send();
        }
        return response.sendWebsocket(
                (in, out) -> {
                    return Mono.<Connection>create(sink -> in.withConnection(sink::success))
                            .flatMap(connection -> serve(connection, in, open(request, client, connection.channel())));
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

    private Session open(HttpServerRequest request, Client client, Channel channel) {
        String host = request.requestHeaders().get(HttpHeaderNames.HOST, "");
        if (List.of(RequestTarget.parse(request.uri()).query().split("&")).contains(AgentMessage.QUERY)) {
            AgentSignalling agent = new AgentSignalling(
                    agents,
                    client,
                    host,
                    message -> send(channel, () -> new BinaryWebSocketFrame(Unpooled.wrappedBuffer(message.buffer()))));
            return new Session(content -> agent.receive(Bytes.adopt(ByteBufUtil.getBytes(content))), agent::close);
        }
        SignallingSession tab =
                sessions.open(client, host, message -> send(channel, () -> new TextWebSocketFrame(message)));
        return new Session(content -> tab.receive(content.toString(StandardCharsets.UTF_8)), tab::close);
    }

    private record Session(Consumer<ByteBuf> onMessage, Runnable onClosed) {}

    private Mono<Void> serve(Connection connection, WebsocketInbound in, Session session) {
        Channel channel = connection.channel();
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
                        session.onMessage().accept(frame.content());
                    }
                })
                .then()
                // An oversized or malformed frame, or a reset, ends this connection and is not an error of the tracker.
                .onErrorComplete()
                .doFinally(signal -> {
                    session.onClosed().run();
                    open.remove(channel);
                });
    }

    private static void send(Channel channel, Supplier<WebSocketFrame> frame) {
        if (channel.isActive() && channel.bytesBeforeWritable() < MAX_UNSENT_BYTES) {
            channel.writeAndFlush(frame.get());
        }
    }
}
