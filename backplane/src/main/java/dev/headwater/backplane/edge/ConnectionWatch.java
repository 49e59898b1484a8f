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
 * Enforces the connection limit and the idle timeout. It closes a connection if its address already has too many, if
 * its next request does not arrive in time, or if its client has stopped reading a response. A request whose headers
 * trickle in does not extend the timeout.
 */
public final class ConnectionWatch {
    private static final AttributeKey<ConnectionWatch> KEY = AttributeKey.valueOf(ConnectionWatch.class, "watch");
    private static final int CHECKS_PER_TIMEOUT = 4;

    private final Channel channel;
    private final Edge edge;
    private boolean isResponding;
    private int idleChecks;
    private long lastWriteProgress;

    private ConnectionWatch(Channel channel, Edge edge) {
        this.channel = channel;
        this.edge = edge;
    }

    /** Returns the server with every connection watched. */
    public static HttpServer over(HttpServer server, Edge edge) {
        return server.doOnChannelInit((observer, channel, remote) -> begin(channel, edge))
                .childObserve((connection, state) -> {
                    ConnectionWatch watch = connection.channel().attr(KEY).get();
                    if (watch != null
                            && (state == HttpServerState.REQUEST_RECEIVED
                                    || state == ConnectionObserver.State.DISCONNECTING)) {
                        watch.isResponding = state == HttpServerState.REQUEST_RECEIVED;
                        watch.idleChecks = 0;
                    }
                });
    }

    /** Restarts the idle timeout for a request on the fast path, which Reactor Netty never reports. */
    static void onFastPathResponse(Channel channel) {
        ConnectionWatch watch = channel.attr(KEY).get();
        if (watch != null) {
            watch.idleChecks = 0;
        }
    }

    private static void begin(Channel channel, Edge edge) {
        if (!(channel.remoteAddress() instanceof InetSocketAddress remote)) {
            return;
        }
        ConnectionWatch watch = new ConnectionWatch(channel, edge);
        long periodMillis = edge.idleMillis() / CHECKS_PER_TIMEOUT;
        boolean isWithinLimit = edge.onOpened(remote.getAddress());
        Future<?> checks = channel.eventLoop()
                .scheduleWithFixedDelay(watch::check, periodMillis, periodMillis, TimeUnit.MILLISECONDS);
        channel.attr(KEY).set(watch);
        channel.closeFuture().addListener(closed -> {
            checks.cancel(false);
            edge.onClosed(remote.getAddress());
        });
        if (!isWithinLimit) {
            channel.close();
        }
    }

    /**
     * Checks whether the connection has made progress since the last check. Netty exposes a write's progress only
     * through {@code Channel.Unsafe}, which its own {@code IdleStateHandler} also reads.
     */
    private void check() {
        if (channel.unsafe() instanceof AbstractNioChannel.NioUnsafe socket) {
            // The kernel accepts more bytes as soon as it has any room, but reports the socket as writable only when it
            // has a lot. A flush makes the progress of a slow reader visible.
            socket.forceFlush();
        }
        ChannelOutboundBuffer unsent = channel.unsafe().outboundBuffer();
        Object writing = unsent == null ? null : unsent.current();
        long writeProgress = unsent == null || writing == null
                ? 0
                : 31L * System.identityHashCode(writing) + unsent.currentProgress();
        boolean isIdle = writing == null ? !isResponding : writeProgress == lastWriteProgress;
        lastWriteProgress = writeProgress;
        idleChecks = isIdle && !hasKernelSent() ? idleChecks + 1 : 0;
        if (idleChecks > CHECKS_PER_TIMEOUT) {
            edge.countRefusal(Limit.IDLE_SECONDS);
            // A stuck response is closed from the head of the pipeline, because the handlers would wait for it to be
            // sent.
            (writing == null ? channel : channel.pipeline().firstContext()).close();
        }
    }

    /**
     * Whether the kernel has sent any data since the last check. It buffers megabytes, so a slow client can read for
     * minutes while Netty has nothing to write.
     */
    private boolean hasKernelSent() {
        return channel instanceof EpollSocketChannel socket
                && socket.isActive()
                && socket.tcpInfo().lastDataSent() < edge.idleMillis() / CHECKS_PER_TIMEOUT;
    }
}
