package dev.headwater.agent.internal.traversal;

import dev.headwater.agent.internal.Clock;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.DatagramPacket;
import java.util.concurrent.TimeUnit;

/**
 * Reads a stream of data packets in batches, as a network card coalesces its interrupts. On a home link the packets
 * come a millisecond or more apart, and each would otherwise wake the event loop, and make QUIC send an acknowledgement
 * that wakes the sender's. That doubles an agent's processor time, and takes a share of a slow uplink.
 */
final class ReadCoalescer extends ChannelInboundHandlerAdapter {
    private static final long PAUSE_MILLIS = 8;

    /** A smaller packet is a control message or an acknowledgement, which is worth reading at once. */
    private static final int DATA_BYTES = 1_250;

    /** At a rate that fills a batch of this size, a pause could overflow the socket's buffer. */
    private static final int FULL_BATCH = 32;

    /** How long reading then goes on with no pauses. */
    private static final long FAST_MILLIS = 500;

    private int dataPackets;
    private long fastUntil = Long.MIN_VALUE;

    @Override
    public void channelRead(ChannelHandlerContext context, Object packet) {
        dataPackets += ((DatagramPacket) packet).content().readableBytes() > DATA_BYTES ? 1 : 0;
        context.fireChannelRead(packet);
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
        long now = Clock.monotonicMillis();
        if (dataPackets >= FULL_BATCH) {
            fastUntil = now + FAST_MILLIS;
        } else if (dataPackets > 0 && now >= fastUntil) {
            context.channel().config().setAutoRead(false);
            context.executor()
                    .schedule(() -> context.channel().config().setAutoRead(true), PAUSE_MILLIS, TimeUnit.MILLISECONDS);
        }
        dataPackets = 0;
        context.fireChannelReadComplete();
    }
}
