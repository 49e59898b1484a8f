package dev.headwater.agent.gateway;

import io.netty.channel.Channel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.epoll.Native;
import java.lang.reflect.Method;

/**
 * Works around a fault of Netty 4.2's epoll transport. It takes a socket out of the epoll set when it waits for no
 * event, as one does whose input has ended, and then fails to put it back when a write has to wait. A flag that is no
 * event keeps the socket in the set. That of edge triggering also keeps a reset from waking the loop again and again.
 */
final class HalfClosedSockets {
    private HalfClosedSockets() {}

    /** Call it on the event that says that the input has ended. */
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
