package dev.headwater.agent;

import static java.util.Objects.requireNonNull;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.traversal.internal.AgentCodec;
import dev.headwater.swarm.traversal.internal.AgentMessage;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketServerHandshakerFactory;
import java.net.InetAddress;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The signalling of a {@link StandIn}: it lists each agent to those that come later, and passes their signals on. */
@ChannelHandler.Sharable
final class StandInTracker extends SimpleChannelInboundHandler<WebSocketFrame> {
    private static final int INTERVAL_SECONDS = 30;

    private final Map<Channel, PeerId> joined = new LinkedHashMap<>();

    /** Whether a request asks for signalling. If it does, its connection is upgraded and welcomed. */
    boolean accepts(Channel channel, FullHttpRequest request) {
        if (!request.uri().endsWith(AgentMessage.QUERY)) {
            return false;
        }
        new WebSocketServerHandshakerFactory(request.uri(), null, false)
                .newHandshaker(request)
                .handshake(channel, request)
                .addListener(upgraded -> send(
                        channel,
                        new AgentMessage.Welcome(
                                Bytes.adopt(InetAddress.getLoopbackAddress().getAddress()), "", false)));
        return true;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, WebSocketFrame frame) {
        AgentMessage message = AgentCodec.decode(Bytes.adopt(ByteBufUtil.getBytes(frame.content())));
        if (message instanceof AgentMessage.Join join) {
            joined.remove(context.channel());
            List<PeerAddress> others =
                    joined.values().stream().map(PeerAddress::ofAgent).toList();
            joined.put(context.channel(), join.announce().peerId());
            send(
                    context.channel(),
                    new AgentMessage.Peers(new AnnounceReply(INTERVAL_SECONDS, 0, joined.size(), others, others)));
        } else if (message instanceof AgentMessage.Signal signal) {
            PeerId sender = requireNonNull(joined.get(context.channel()));
            joined.forEach((channel, peer) -> {
                if (peer.equals(signal.peer())) {
                    send(channel, new AgentMessage.Signal(sender, signal.description(), List.of()));
                }
            });
        }
    }

    private static void send(Channel channel, AgentMessage message) {
        channel.writeAndFlush(new BinaryWebSocketFrame(
                Unpooled.wrappedBuffer(AgentCodec.encode(message).buffer())));
    }
}
