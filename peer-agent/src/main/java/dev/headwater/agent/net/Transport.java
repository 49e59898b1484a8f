package dev.headwater.agent.net;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.IoEventLoop;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;

/** Makes event loops, and sockets of the kind that a loop takes: Linux's own where they load, and else the JDK's. */
public final class Transport {
    private Transport() {}

    /** Loads the native library now, and not for the first loop. */
    public static void load() {
        Epoll.isAvailable();
    }

    public static EventLoopGroup loops(String name, int threads) {
        return new MultiThreadIoEventLoopGroup(
                threads,
                new DefaultThreadFactory(name),
                Epoll.isAvailable() ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());
    }

    public static Bootstrap dialler(EventLoop loop) {
        return new Bootstrap().group(loop).channel(isJdks(loop) ? NioSocketChannel.class : EpollSocketChannel.class);
    }

    static ServerBootstrap listener(EventLoop loop) {
        return new ServerBootstrap()
                .group(loop)
                .channel(isJdks(loop) ? NioServerSocketChannel.class : EpollServerSocketChannel.class);
    }

    private static boolean isJdks(EventLoop loop) {
        return loop instanceof IoEventLoop io && io.isIoType(NioIoHandler.class);
    }
}
