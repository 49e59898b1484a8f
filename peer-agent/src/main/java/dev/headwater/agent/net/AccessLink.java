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
 * An agent's link to the internet: real, or emulated with a download rate, a latency and NAT. A real agent uses
 * {@link #real}, which adds nothing. A load test gives each of its agents an emulated link. It must be used on the
 * agent's event loop.
 */
public final class AccessLink {

    /**
     * A read of up to one packet does not wait behind downloads, as under fair queueing. It still counts against the
     * rate.
     */
    private static final int PACKET_BYTES = 1500;

    private static final int MAX_READ_BYTES = 32 << 10;
    private static final int READS_PER_SECOND = 25;

    /**
     * How far a socket may read ahead of the emulated link. Pausing it after every block would cost two more system
     * calls each time.
     */
    private static final long MAX_QUEUE_NANOS = 80_000_000;

    private final @Nullable Pacer downlink;
    /**
     * How many bytes each socket reads at a time. Netty's adaptive size would give the busiest socket the largest share
     * of the link.
     */
    private final int readBytes;

    private final long latencyNanos;
    private final boolean reachable;

    /**
     * Creates an emulated link. The upload rate is not limited here, but by the agent's own settings.
     *
     * @param latency the one-way delay to any other host
     * @param reachable false to emulate NAT, behind which incoming connections get no answer
     */
    public AccessLink(long downloadBytesPerSecond, Duration latency, boolean reachable) {
        this(
                new Pacer(downloadBytesPerSecond),
                (int) Math.max(2 * PACKET_BYTES, Math.min(MAX_READ_BYTES, downloadBytesPerSecond / READS_PER_SECOND)),
                latency.toNanos(),
                reachable);
    }

    private AccessLink(@Nullable Pacer downlink, int readBytes, long latencyNanos, boolean reachable) {
        this.readBytes = readBytes;
        this.downlink = downlink;
        this.latencyNanos = latencyNanos;
        this.reachable = reachable;
    }

    /** The machine's own link, with nothing emulated. */
    public static AccessLink real() {
        return new AccessLink(null, 0, 0, true);
    }

    public boolean isEmulated() {
        return downlink != null;
    }

    public boolean isReachable() {
        return reachable;
    }

    /**
     * Puts a connection to a peer behind this link. Only incoming bytes are delayed, because the peer's link delays the
     * other direction.
     */
    public void carryPeer(Channel channel) {
        emulate(channel, latencyNanos);
    }

    /**
     * Puts a connection to a server behind this link. The server adds no delay, so its responses are delayed by the
     * whole round trip.
     */
    public void carryServer(Channel channel) {
        emulate(channel, 2 * latencyNanos);
    }

    private void emulate(Channel channel, long delayNanos) {
        if (downlink != null) {
            channel.config().setRecvByteBufAllocator(new FixedRecvByteBufAllocator(readBytes));
            channel.pipeline().addFirst(new DownlinkShaper(downlink, delayNanos));
        }
    }

    /**
     * Delays each read until the emulated link would have delivered it, and pauses reading while too much is queued.
     */
    private static final class DownlinkShaper extends ChannelInboundHandlerAdapter {

        private final Pacer downlink;
        private final long delayNanos;
        private final Queue<Runnable> queued = new ArrayDeque<>();
        private long lastDueNanos = Long.MIN_VALUE;

        DownlinkShaper(Pacer downlink, long delayNanos) {
            this.downlink = downlink;
            this.delayNanos = delayNanos;
        }

        @Override
        public void channelRead(ChannelHandlerContext context, Object message) {
            int bytes = ((ByteBuf) message).readableBytes();
            long now = System.nanoTime();
            downlink.reserve(bytes, now);
            long queueNanos = bytes <= PACKET_BYTES ? 0 : downlink.untilFree(now);
            if (queueNanos > MAX_QUEUE_NANOS) {
                context.channel().config().setAutoRead(false);
                context.executor()
                        .schedule(
                                () -> context.channel().config().setAutoRead(true),
                                queueNanos - MAX_QUEUE_NANOS / 2,
                                TimeUnit.NANOSECONDS);
            }
            deliverInOrder(
                    context,
                    queueNanos + delayNanos,
                    () -> context.fireChannelRead(message).fireChannelReadComplete());
        }

        @Override
        public void channelReadComplete(ChannelHandlerContext context) {
            // This event is fired after each delayed read instead.
        }

        private void deliverInOrder(ChannelHandlerContext context, long nanos, Runnable event) {
            long now = System.nanoTime();
            lastDueNanos = Math.max(lastDueNanos, now + nanos);
            queued.add(event);
            context.executor()
                    .schedule(
                            () -> Optional.ofNullable(queued.poll()).ifPresent(Runnable::run),
                            lastDueNanos - now,
                            TimeUnit.NANOSECONDS);
        }

        /**
         * Delivers everything that is still queued at once, because Netty removes the handlers of a socket that has
         * closed.
         */
        @Override
        public void channelInactive(ChannelHandlerContext context) {
            while (!queued.isEmpty()) {
                queued.remove().run();
            }
            context.fireChannelInactive();
        }
    }
}
