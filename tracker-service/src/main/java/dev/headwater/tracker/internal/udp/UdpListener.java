package dev.headwater.tracker.internal.udp;

import dev.headwater.netty.internal.CriticalTasks;
import dev.headwater.swarm.traversal.internal.Stun;
import io.netty.bootstrap.Bootstrap;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.SocketProtocolFamily;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The socket of the UDP tracker and of STUN, on an event loop of its own. On Linux it reads a batch of datagrams with
 * one system call, and sends their replies with another.
 */
public final class UdpListener implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(UdpListener.class);

    /** This is more than an Ethernet frame carries, and fits the longest scrape. A longer datagram is truncated. */
    private static final int MAX_DATAGRAM_BYTES = 2048;

    private static final int DATAGRAMS_PER_READ = 32;
    /** Large enough for the announces that arrive during a garbage collection pause. The system may grant less. */
    private static final int RECEIVE_BUFFER_BYTES = 4 << 20;

    private final EventLoopGroup loop = new MultiThreadIoEventLoopGroup(
            1,
            new DefaultThreadFactory("udp-tracker"),
            Epoll.isAvailable() ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());

    private final InetSocketAddress localAddress;

    UdpListener(InetSocketAddress address, UdpTracker tracker, StunResponder stun) {
        CriticalTasks.watch("the UDP event loop", loop.next().terminationFuture());
        ChannelFuture bound = socket(address.getAddress())
                .group(loop)
                .option(ChannelOption.SO_RCVBUF, RECEIVE_BUFFER_BYTES)
                .handler(new DatagramHandler(tracker, stun))
                .bind(address)
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            close();
            throw new UncheckedIOException(new IOException("cannot listen on UDP port " + address.getPort() + ": "
                    + bound.cause().getMessage()));
        }
        localAddress = (InetSocketAddress) bound.channel().localAddress();
    }

    /** The address that the socket is bound to, with the port that the system chose if port 0 was asked for. */
    public InetSocketAddress localAddress() {
        return localAddress;
    }

    private static Bootstrap socket(InetAddress host) {
        if (!Epoll.isAvailable()) {
            return new Bootstrap().channel(NioDatagramChannel.class);
        }
        // A dual-stack socket costs a little more for every datagram, so it is used only when it is needed.
        boolean isOnlyIpv4 = host instanceof Inet4Address && !host.isAnyLocalAddress();
        ChannelFactory<EpollDatagramChannel> sockets =
                () -> isOnlyIpv4 ? new EpollDatagramChannel(SocketProtocolFamily.INET) : new EpollDatagramChannel();
        return new Bootstrap()
                .channelFactory(sockets)
                .option(EpollChannelOption.MAX_DATAGRAM_PAYLOAD_SIZE, MAX_DATAGRAM_BYTES)
                .option(
                        ChannelOption.RECVBUF_ALLOCATOR,
                        new FixedRecvByteBufAllocator(DATAGRAMS_PER_READ * MAX_DATAGRAM_BYTES).maxMessagesPerRead(1));
    }

    @Override
    public void close() {
        loop.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
    }

    private static final class DatagramHandler extends SimpleChannelInboundHandler<DatagramPacket> {
        private final UdpTracker tracker;
        private final StunResponder stun;

        DatagramHandler(UdpTracker tracker, StunResponder stun) {
            this.stun = stun;
            this.tracker = tracker;
        }

        @Override
        protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
            // If replies cannot be sent fast enough, the request is dropped. UDP clients retry, and a queue could grow
            // without limit.
            if (context.channel().isWritable()) {
                ByteBuffer request = packet.content().nioBuffer();
                Optional<ByteBuffer> answer = Stun.isStun(request)
                        ? stun.answer(request, packet.sender())
                        : tracker.answer(request, packet.sender().getAddress());
                answer.ifPresent(reply -> context.write(new DatagramPacket(
                        context.alloc().ioBuffer(reply.remaining()).writeBytes(reply), packet.sender())));
            }
        }

        @Override
        public void channelReadComplete(ChannelHandlerContext context) {
            context.flush();
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            LOG.warn("A UDP request failed", cause);
        }
    }
}
