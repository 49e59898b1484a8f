package dev.headwater.agent.peers;

import static java.util.Objects.requireNonNull;

import dev.headwater.agent.internal.Addresses;
import dev.headwater.swarm.link.internal.WireConnection;
import dev.headwater.swarm.link.internal.shaping.ShapedLink;
import dev.headwater.swarm.link.internal.shaping.UplinkShaper;
import dev.headwater.swarm.wire.WireCodec;
import dev.headwater.swarm.wire.WireMessage;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.quic.QuicStreamChannel;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Passes an encrypted link's writes through the agent's {@link UplinkShaper}, and keeps its probes from the session.
 */
final class ShapingHandler extends ChannelDuplexHandler implements ShapedLink.Output {
    /** A neighbour's requests are served while less than this waits here. It is about a socket's send buffer. */
    private static final int MAX_QUEUED_BYTES = 128 << 10;

    /** What two packets of QUIC carry, and what two of TCP carry after TLS has added a record's header. */
    private static final int QUIC_SLICE_BYTES = 2_600;

    private static final int TLS_SLICE_BYTES = 2_870;

    private final Swarm swarm;
    private final boolean isQuic;
    private final ShapedLink link;
    private final Deque<ByteBuf> queued = new ArrayDeque<>();
    private @Nullable ChannelHandlerContext context;

    /** Those that are queued here, and those that the transport has yet to take. */
    private long unsentBytes;

    ShapingHandler(UplinkShaper shaper, Channel channel, Swarm swarm) {
        this.swarm = swarm;
        this.isQuic = channel instanceof QuicStreamChannel;
        this.link = shaper.open(
                this, !Addresses.isOnLink(Addresses.remoteOf(channel).getAddress()));
    }

    boolean hasRoom() {
        return link.queuedBytes() < MAX_QUEUED_BYTES;
    }

    @Override
    public void handlerAdded(ChannelHandlerContext added) {
        context = added;
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext removed) {
        link.close();
        queued.forEach(ByteBuf::release);
        queued.clear();
    }

    @Override
    public void channelRead(ChannelHandlerContext from, Object message) {
        if (!link.receive((WireMessage) message)) {
            from.fireChannelRead(message);
        }
    }

    @Override
    public void write(ChannelHandlerContext from, Object message, ChannelPromise promise) {
        ByteBuf messages = (ByteBuf) message;
        queued.add(messages);
        unsentBytes += messages.readableBytes();
        promise.setSuccess();
        link.write(messages.readableBytes(), this::sendNext);
        if (unsentBytes > WireConnection.MAX_UNSENT_BYTES) {
            from.close();
        }
    }

    @Override
    public int sliceBytes() {
        return isQuic ? QUIC_SLICE_BYTES : TLS_SLICE_BYTES;
    }

    @Override
    public void sendProbe(WireMessage message) {
        ByteBuf probe = Unpooled.wrappedBuffer(WireCodec.encode(message));
        unsentBytes += probe.readableBytes();
        send(probe);
        requireNonNull(context).flush();
    }

    @Override
    public void onSliceSent() {
        requireNonNull(context).flush().fireChannelWritabilityChanged();
    }

    @Override
    public boolean isDownlinkBusy() {
        return swarm.isDownlinkBusy();
    }

    private void sendNext(int bytes) {
        ByteBuf slice = queued.element().readRetainedSlice(bytes);
        if (!queued.element().isReadable()) {
            queued.remove().release();
        }
        send(slice);
    }

    private void send(ByteBuf slice) {
        int bytes = slice.readableBytes();
        requireNonNull(context).write(slice).addListener(written -> unsentBytes -= bytes);
    }
}
