package dev.headwater.agent.internal.traversal;

import dev.headwater.agent.metrics.AgentMetrics;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.traversal.internal.AgentCodec;
import dev.headwater.swarm.traversal.internal.AgentMessage;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CloseWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PongWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketClientHandshaker;
import io.netty.handler.codec.http.websocketx.WebSocketClientHandshakerFactory;
import io.netty.handler.codec.http.websocketx.WebSocketFrameAggregator;
import io.netty.handler.codec.http.websocketx.WebSocketVersion;
import java.net.URI;
import java.util.Optional;
import java.util.function.Consumer;

/** One WebSocket to the tracker, which carries {@link AgentMessage}s. */
final class TrackerSocket extends SimpleChannelInboundHandler<Object> {
    /** An error page in place of the upgrade may be this long. */
    private static final int MAX_RESPONSE_BYTES = 64 << 10;

    private final Channel channel;
    private final WebSocketClientHandshaker handshaker;
    private final Consumer<AgentMessage> onMessage;
    private final AgentMetrics metrics;

    /** Asks for the upgrade on a new HTTP connection. If that is refused, the connection closes. */
    TrackerSocket(Channel channel, URI url, Consumer<AgentMessage> onMessage, AgentMetrics metrics) {
        this.channel = channel;
        this.onMessage = onMessage;
        this.metrics = metrics;
        this.handshaker = WebSocketClientHandshakerFactory.newHandshaker(
                URI.create(url.toString().replaceFirst("(?i)^http", "ws")),
                WebSocketVersion.V13,
                null,
                false,
                new DefaultHttpHeaders().set(HttpHeaderNames.USER_AGENT, PieceRequest.USER_AGENT),
                AgentCodec.MAX_MESSAGE_BYTES);
        channel.pipeline()
                .addLast(
                        new HttpObjectAggregator(MAX_RESPONSE_BYTES),
                        new WebSocketFrameAggregator(AgentCodec.MAX_MESSAGE_BYTES),
                        this);
        handshaker.handshake(channel).addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
    }

    void send(AgentMessage message) {
        channel.writeAndFlush(new BinaryWebSocketFrame(
                Unpooled.wrappedBuffer(AgentCodec.encode(message).buffer())));
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, Object received) {
        if (received instanceof FullHttpResponse response) {
            handshaker.finishHandshake(channel, response);
        } else if (received instanceof BinaryWebSocketFrame frame) {
            decode(frame.content()).ifPresent(onMessage);
        } else if (received instanceof PingWebSocketFrame ping) {
            channel.writeAndFlush(new PongWebSocketFrame(ping.content().retain()));
        } else if (received instanceof CloseWebSocketFrame) {
            context.close();
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        context.close();
    }

    private Optional<AgentMessage> decode(ByteBuf content) {
        try {
            return Optional.of(AgentCodec.decode(Bytes.adopt(ByteBufUtil.getBytes(content))));
        } catch (FormatException malformed) {
            metrics.onDropped(AgentMetrics.Input.SIGNALLING);
            return Optional.empty();
        }
    }
}
