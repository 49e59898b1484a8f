package dev.headwater.agent.internal.ports;

import dev.headwater.swarm.link.internal.shaping.UplinkShaper;
import io.netty.channel.EventLoop;
import java.util.concurrent.TimeUnit;

/** Runs an {@link UplinkShaper} on the agent's event loop. */
public record ShaperHost(EventLoop loop) implements UplinkShaper.Host {
    @Override
    public long nowMicros() {
        return TimeUnit.NANOSECONDS.toMicros(System.nanoTime());
    }

    @Override
    public void after(long micros, Runnable task) {
        loop.schedule(task, micros, TimeUnit.MICROSECONDS);
    }
}
