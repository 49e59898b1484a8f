package dev.headwater.agent.gateway;

import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPromise;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Passes a player's requests on one at a time, each when the response before it has left, and decides when the
 * connection is over. A response that the player does not read stays open, since that is how a player pauses.
 */
final class PlayerConnection extends ChannelDuplexHandler {
    /** For the next request to come whole. */
    static final long IDLE_SECONDS = 60;

    /**
     * A client that closes its side this soon after asking is taken to be listening still, as {@code nc} is. One that
     * does so later has hung up, and the agent must stop fetching for it at once: it has probably sought elsewhere.
     */
    static final long HALF_CLOSE_MILLIS = 1_000;

    /** With this many waiting, no more are read. */
    private static final int MOST_WAITING = 32;

    /** For the codec, which decodes all the requests that one read from the socket brings. */
    static final int MOST_DECODED = 8192;

    private final Queue<FullHttpRequest> waiting = new ArrayDeque<>();
    private boolean isAnswering;
    private boolean hasInputEnded;
    private long askedAtNanos;
    private @Nullable Future<?> idleTimeout;

    @Override
    public void handlerAdded(ChannelHandlerContext context) {
        context.channel().config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
        passNext(context);
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        askedAtNanos = context.executor().ticker().nanoTime();
        waiting.add((FullHttpRequest) message);
        passNext(context);
    }

    @Override
    public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
        ChannelFuture written = context.write(message, promise.unvoid());
        if (message instanceof LastHttpContent) {
            // In a task of its own, so that many short answers do not become one deep recursion.
            written.addListener(done -> context.executor().execute(() -> {
                isAnswering = false;
                passNext(context);
            }));
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof ChannelInputShutdownEvent) {
            hasInputEnded = true;
            long sinceAskedNanos = context.executor().ticker().nanoTime() - askedAtNanos;
            if (!isAnswering || sinceAskedNanos > TimeUnit.MILLISECONDS.toNanos(HALF_CLOSE_MILLIS)) {
                context.close();
            } else {
                HalfClosedSockets.keepWritable(context.channel());
            }
        }
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext context) {
        stopIdleTimeout();
        waiting.forEach(FullHttpRequest::release);
        waiting.clear();
    }

    private void passNext(ChannelHandlerContext context) {
        stopIdleTimeout();
        context.channel().config().setAutoRead(waiting.size() < MOST_WAITING);
        if (isAnswering || !context.channel().isOpen()) {
            return;
        }
        if (!waiting.isEmpty()) {
            isAnswering = true;
            context.fireChannelRead(waiting.remove());
        } else if (hasInputEnded) {
            context.close();
        } else {
            idleTimeout = context.executor().schedule(() -> context.close(), IDLE_SECONDS, TimeUnit.SECONDS);
        }
    }

    private void stopIdleTimeout() {
        if (idleTimeout != null) {
            idleTimeout.cancel(false);
            idleTimeout = null;
        }
    }
}
