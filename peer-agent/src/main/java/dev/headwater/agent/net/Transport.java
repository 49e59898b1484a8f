package dev.headwater.agent.net;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.IoEventLoop;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.codec.quic.Quic;
import io.netty.util.concurrent.DefaultThreadFactory;

/**
 * Chooses Netty's transport: epoll where its native library loads, and NIO elsewhere. It creates event loops, and
 * bootstraps whose sockets match a loop.
 */
public final class Transport {
    private Transport() {}

    /** Loads the native libraries in advance, so that creating the first event loop does not wait for them. */
    public static void load() {
        Epoll.isAvailable();
        Quic.isAvailable();
    }

    public static EventLoopGroup loops(String name, int threads) {
        return new MultiThreadIoEventLoopGroup(
                threads,
                new DefaultThreadFactory(name),
                Epoll.isAvailable() ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());
    }

    /** A bootstrap for outgoing connections on the loop. */
    public static Bootstrap dialler(EventLoop loop) {
        return new Bootstrap().group(loop).channel(isNio(loop) ? NioSocketChannel.class : EpollSocketChannel.class);
    }

    /** A bootstrap for a UDP socket on the loop. */
    public static Bootstrap datagrams(EventLoop loop) {
        return new Bootstrap().group(loop).channel(isNio(loop) ? NioDatagramChannel.class : EpollDatagramChannel.class);
    }

    static ServerBootstrap listener(EventLoop loop) {
        return new ServerBootstrap()
                .group(loop)
                .channel(isNio(loop) ? NioServerSocketChannel.class : EpollServerSocketChannel.class);
    }

    private static boolean isNio(EventLoop loop) {
        return loop instanceof IoEventLoop io && io.isIoType(NioIoHandler.class);
    }
}
