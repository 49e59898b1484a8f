package dev.headwater.agent.gateway;

import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Closes a player's connection if its next request has not arrived in full within a minute. The timer does not run
 * during a response, because a player pauses by not reading, for as long as it likes. That rules out Netty's
 * {@code IdleStateHandler}. This handler must come after the aggregator, where each message is a whole request.
 */
final class IdleTimeout extends ChannelDuplexHandler {
    static final long IDLE_SECONDS = 60;

    private @Nullable Future<?> timer;

    @Override
    public void handlerAdded(ChannelHandlerContext context) {
        restart(context);
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object request) {
        cancel();
        context.fireChannelRead(request);
    }

    @Override
    public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
        ChannelFuture written = context.write(message, promise.unvoid());
        if (message instanceof LastHttpContent) {
            written.addListener(done -> restart(context));
        }
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext context) {
        cancel();
    }

    private void restart(ChannelHandlerContext context) {
        cancel();
        if (context.channel().isOpen()) {
            timer = context.executor().schedule(() -> context.close(), IDLE_SECONDS, TimeUnit.SECONDS);
        }
    }

    private void cancel() {
        if (timer != null) {
            timer.cancel(false);
            timer = null;
        }
    }
}
