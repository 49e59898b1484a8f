package dev.headwater.tracker;

import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The UDP tracker's socket. */
final class UdpListener implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(UdpListener.class);

    private final EventLoopGroup loop =
            new MultiThreadIoEventLoopGroup(1, new DefaultThreadFactory("udp-tracker"), NioIoHandler.newFactory());

    UdpListener(InetSocketAddress address, UdpTracker tracker) {
        ChannelFuture bound = new Bootstrap()
                .group(loop)
                .channel(NioDatagramChannel.class)
                .handler(new Datagrams(tracker))
                .bind(address)
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            close();
            throw new UncheckedIOException(new IOException("cannot listen on UDP port " + address.getPort() + ": "
                    + bound.cause().getMessage()));
        }
    }

    @Override
    public void close() {
        loop.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
    }

    private static final class Datagrams extends SimpleChannelInboundHandler<DatagramPacket> {
        private final UdpTracker tracker;

        Datagrams(UdpTracker tracker) {
            this.tracker = tracker;
        }

        @Override
        protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
            // When replies cannot leave fast enough, dropping is what a client expects of UDP; queueing has no end.
            if (context.channel().isWritable()) {
                tracker.answer(packet.content().nioBuffer(), packet.sender().getAddress())
                        .ifPresent(reply ->
                                context.write(new DatagramPacket(Unpooled.wrappedBuffer(reply), packet.sender())));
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
