package dev.headwater.netty.internal;

import io.netty.channel.Channel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.epoll.Native;
import java.lang.reflect.Method;

/**
 * Works around a bug in Netty 4.2's epoll transport that stalls large responses to a client that has half-closed.
 *
 * <p>Netty removes a socket from the epoll set when the socket is interested in no event, as happens once its input has
 * ended. It then fails to add the socket again when a write has to wait for room. Setting a flag that is not an event
 * keeps the socket in the set. The flag used is {@code EPOLLET} (edge triggering), which also keeps a reset connection
 * from waking the event loop over and over.
 */
final class HalfClosedSockets {
    private HalfClosedSockets() {}

    /** Must be called on {@code ChannelInputShutdownEvent}. It does nothing on other transports. */
    static void keepWritable(Channel channel) {
        if (channel instanceof EpollSocketChannel) {
            try {
                Method setFlag = Class.forName("io.netty.channel.epoll.AbstractEpollChannel")
                        .getDeclaredMethod("setFlag", int.class);
                setFlag.setAccessible(true);
                setFlag.invoke(channel, Native.EPOLLET);
            } catch (ReflectiveOperationException e) {
                throw new IllegalStateException("this version of Netty has no such flag", e);
            }
        }
    }
}
