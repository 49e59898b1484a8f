package dev.headwater.backplane.edge;

import io.netty.channel.Channel;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.AbstractNioChannel;
import io.netty.util.AttributeKey;
import java.net.InetSocketAddress;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import reactor.netty.ConnectionObserver;
import reactor.netty.http.server.HttpServer;
import reactor.netty.http.server.HttpServerState;

/**
 * Closes a connection that only takes up room: one too many from its address, one whose next request is not coming, and
 * one whose receiver has stopped reading. A head that trickles in does not put the first of those deadlines off.
 */
public final class ConnectionWatch {
    private static final AttributeKey<ConnectionWatch> KEY = AttributeKey.valueOf(ConnectionWatch.class, "watch");
    private static final int LOOKS_PER_LIMIT = 4;

    private final Channel channel;
    private final Edge edge;
    private boolean isAnswering;
    private int looksInVain;
    private long writeMark;

    private ConnectionWatch(Channel channel, Edge edge) {
        this.channel = channel;
        this.edge = edge;
    }

    public static HttpServer over(HttpServer server, Edge edge) {
        return server.doOnChannelInit((observer, channel, remote) -> begin(channel, edge))
                .childObserve((connection, state) -> {
                    ConnectionWatch watch = connection.channel().attr(KEY).get();
                    if (watch != null
                            && (state == HttpServerState.REQUEST_RECEIVED
                                    || state == ConnectionObserver.State.DISCONNECTING)) {
                        watch.isAnswering = state == HttpServerState.REQUEST_RECEIVED;
                        watch.looksInVain = 0;
                    }
                });
    }

    /** For a request that Reactor never sees. */
    static void onAnswered(Channel channel) {
        ConnectionWatch watch = channel.attr(KEY).get();
        if (watch != null) {
            watch.looksInVain = 0;
        }
    }

    private static void begin(Channel channel, Edge edge) {
        if (!(channel.remoteAddress() instanceof InetSocketAddress remote)) {
            return;
        }
        ConnectionWatch watch = new ConnectionWatch(channel, edge);
        long periodMillis = edge.idleMillis() / LOOKS_PER_LIMIT;
        boolean mayStay = edge.onOpened(remote.getAddress());
        Future<?> looking = channel.eventLoop()
                .scheduleWithFixedDelay(watch::look, periodMillis, periodMillis, TimeUnit.MILLISECONDS);
        channel.attr(KEY).set(watch);
        channel.closeFuture().addListener(closed -> {
            looking.cancel(false);
            edge.onClosed(remote.getAddress());
        });
        if (!mayStay) {
            channel.close();
        }
    }

    /** Netty tells how far a write has got only through its unsafe side, which its own idle handler reads too. */
    private void look() {
        if (channel.unsafe() instanceof AbstractNioChannel.NioUnsafe socket) {
            // The kernel takes more as soon as it has any room, but wakes the writer only when it has much.
            socket.forceFlush();
        }
        ChannelOutboundBuffer unsent = channel.unsafe().outboundBuffer();
        Object writing = unsent == null ? null : unsent.current();
        long mark = unsent == null || writing == null
                ? 0
                : 31L * System.identityHashCode(writing) + unsent.currentProgress();
        boolean isInVain = writing == null ? !isAnswering : mark == writeMark;
        writeMark = mark;
        looksInVain = isInVain && !hasKernelSent() ? looksInVain + 1 : 0;
        if (looksInVain > LOOKS_PER_LIMIT) {
            edge.refuse(Limit.IDLE_SECONDS);
            // A response that is stuck must not be waited for, as the handlers would.
            (writing == null ? channel : channel.pipeline().firstContext()).close();
        }
    }

    /**
     * Whether data has left the socket since the last look. The kernel buffers megabytes, so a slow receiver can read
     * for minutes while Netty has no occasion to write.
     */
    private boolean hasKernelSent() {
        return channel instanceof EpollSocketChannel socket
                && socket.isActive()
                && socket.tcpInfo().lastDataSent() < edge.idleMillis() / LOOKS_PER_LIMIT;
    }
}
