package dev.headwater.agent.net;

import dev.headwater.swarm.scheduler.Pacer;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.FixedRecvByteBufAllocator;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The line between an agent and the world. A real agent has the one that it has; a fleet on one machine gives each of
 * its agents a made-up one. It lives on the agent's event loop.
 */
public final class AccessLink {

    /** As a fair queue would, a message of up to one packet passes the downloads. It still takes its share. */
    private static final int PACKET_BYTES = 1500;

    private static final int LARGEST_READ_BYTES = 32 << 10;
    private static final int TURNS_PER_SECOND = 25;

    /** A socket is read this far ahead of the line. Pausing it after every block would cost two system calls more. */
    private static final long LONGEST_QUEUE_NANOS = 80_000_000;

    private final @Nullable Pacer downlink;
    /** What each socket reads in its turn. A size that adapted would give the busiest the most. */
    private final int turnBytes;

    private final long latencyNanos;
    private final boolean reachable;

    /**
     * A made-up line. The uplink's limit is among the agent's own settings.
     *
     * @param latency one way, to any other host
     * @param reachable false for one behind NAT, on which a dial from outside gets no answer
     */
    public AccessLink(long downloadBytesPerSecond, Duration latency, boolean reachable) {
        this(
                new Pacer(downloadBytesPerSecond),
                (int) Math.max(
                        2 * PACKET_BYTES, Math.min(LARGEST_READ_BYTES, downloadBytesPerSecond / TURNS_PER_SECOND)),
                latency.toNanos(),
                reachable);
    }

    private AccessLink(@Nullable Pacer downlink, int turnBytes, long latencyNanos, boolean reachable) {
        this.turnBytes = turnBytes;
        this.downlink = downlink;
        this.latencyNanos = latencyNanos;
        this.reachable = reachable;
    }

    /** The machine's own line, with nothing added. */
    public static AccessLink real() {
        return new AccessLink(null, 0, 0, true);
    }

    public boolean isReachable() {
        return reachable;
    }

    /** The other end delays what goes its way. */
    public void carryPeer(Channel channel) {
        carry(channel, latencyNanos);
    }

    /** A server delays nothing, so its answers take both ways' latency. */
    public void carryServer(Channel channel) {
        carry(channel, 2 * latencyNanos);
    }

    private void carry(Channel channel, long delayNanos) {
        if (downlink != null) {
            channel.config().setRecvByteBufAllocator(new FixedRecvByteBufAllocator(turnBytes));
            channel.pipeline().addFirst(new Narrows(downlink, delayNanos));
        }
    }

    /**
     * Passes on what a socket has read when the line would have brought it, and reads no more while it is far behind.
     */
    private static final class Narrows extends ChannelInboundHandlerAdapter {

        private final Pacer downlink;
        private final long delayNanos;
        private final Queue<Runnable> queued = new ArrayDeque<>();
        private long lastDueNanos = Long.MIN_VALUE;

        Narrows(Pacer downlink, long delayNanos) {
            this.downlink = downlink;
            this.delayNanos = delayNanos;
        }

        @Override
        public void channelRead(ChannelHandlerContext context, Object message) {
            int bytes = ((ByteBuf) message).readableBytes();
            long now = System.nanoTime();
            downlink.reserve(bytes, now);
            long busyNanos = bytes <= PACKET_BYTES ? 0 : downlink.untilFree(now);
            if (busyNanos > LONGEST_QUEUE_NANOS) {
                context.channel().config().setAutoRead(false);
                context.executor()
                        .schedule(
                                () -> context.channel().config().setAutoRead(true),
                                busyNanos - LONGEST_QUEUE_NANOS / 2,
                                TimeUnit.NANOSECONDS);
            }
            inTurn(
                    context,
                    busyNanos + delayNanos,
                    () -> context.fireChannelRead(message).fireChannelReadComplete());
        }

        @Override
        public void channelReadComplete(ChannelHandlerContext context) {
            // Passed on with each delayed read.
        }

        private void inTurn(ChannelHandlerContext context, long nanos, Runnable event) {
            long now = System.nanoTime();
            lastDueNanos = Math.max(lastDueNanos, now + nanos);
            queued.add(event);
            context.executor()
                    .schedule(
                            () -> Optional.ofNullable(queued.poll()).ifPresent(Runnable::run),
                            lastDueNanos - now,
                            TimeUnit.NANOSECONDS);
        }

        /** Netty takes the pipeline down once a socket has closed, so what is still on the line arrives at once. */
        @Override
        public void channelInactive(ChannelHandlerContext context) {
            while (!queued.isEmpty()) {
                queued.remove().run();
            }
            context.fireChannelInactive();
        }
    }
}
