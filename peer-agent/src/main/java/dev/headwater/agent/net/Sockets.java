package dev.headwater.agent.net;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.SocketChannel;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.util.function.Consumer;

/** Helpers that open listening sockets and work with their addresses. */
public final class Sockets {
    private Sockets() {}

    /** A listening socket, and the address that it was bound to. */
    public record Listener(InetSocketAddress address, Channel channel) {

        public void close() {
            channel.close();
        }
    }

    /**
     * Listens until the event loop stops, and returns the address that was bound. It blocks, so it must not be called
     * on the loop.
     */
    public static InetSocketAddress listen(EventLoop loop, InetSocketAddress address, Consumer<SocketChannel> setUp)
            throws IOException {
        return open(loop, address, setUp).address();
    }

    /** Like {@link #listen}, but returns a listener that can be closed before the loop stops. */
    public static Listener open(EventLoop loop, InetSocketAddress address, Consumer<SocketChannel> setUp)
            throws IOException {
        ChannelFuture bound = Transport.listener(loop)
                .childHandler(initializer(setUp))
                .bind(address)
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            throw new IOException(
                    "cannot listen on port " + address.getPort() + ": "
                            + bound.cause().getMessage(),
                    bound.cause());
        }
        int port = ((InetSocketAddress) bound.channel().localAddress()).getPort();
        return new Listener(new InetSocketAddress(address.getAddress(), port), bound.channel());
    }

    public static ChannelInitializer<SocketChannel> initializer(Consumer<SocketChannel> setUp) {
        return new ChannelInitializer<>() {
            @Override
            protected void initChannel(SocketChannel channel) {
                setUp.accept(channel);
            }
        };
    }

    /** Whether a URL names this machine. It may block on a name lookup, so it must not be called on the event loop. */
    public static boolean isLoopback(URI url) {
        try {
            InetAddress host = InetAddress.getByName(url.getHost());
            return host.isLoopbackAddress() || host.isAnyLocalAddress();
        } catch (UnknownHostException e) {
            return false;
        }
    }

    /** The URL at which a program on this machine reaches a listening address. */
    public static URI urlOf(InetSocketAddress address) {
        InetAddress host =
                address.getAddress().isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : address.getAddress();
        return URI.create("http://" + NetUtil.toSocketAddressString(NetUtil.toAddressString(host), address.getPort()));
    }
}
