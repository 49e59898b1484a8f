package dev.headwater.agent.gateway;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import java.util.concurrent.TimeUnit;

/**
 * Tells a player that has hung up from a client that has only finished sending. TCP shows both as a FIN.
 *
 * <p>A client that closes its side straight after its request, as {@code nc} does, is taken to be still listening. One
 * that does so later has hung up, probably to seek elsewhere, so its connection is closed and the agent stops fetching
 * for it at once. This handler must come first in the pipeline, where it sees bytes as they arrive.
 */
final class HangUpDetector extends ChannelInboundHandlerAdapter {
    /** A FIN that comes within this time of the client's last bytes is a half-close, and not a hang-up. */
    static final long HALF_CLOSE_MILLIS = 1_000;

    private long lastReadNanos;

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        lastReadNanos = context.executor().ticker().nanoTime();
        context.fireChannelRead(message);
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        long silentNanos = context.executor().ticker().nanoTime() - lastReadNanos;
        if (event instanceof ChannelInputShutdownEvent
                && silentNanos > TimeUnit.MILLISECONDS.toNanos(HALF_CLOSE_MILLIS)) {
            context.close();
        } else {
            context.fireUserEventTriggered(event);
        }
    }
}
