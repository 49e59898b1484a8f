package dev.headwater.agent.internal.ports;

import dev.headwater.agent.internal.Clock;
import dev.headwater.swarm.session.internal.port.EngineTimer;

/** An engine's timer on the agent's event loop. */
public final class LoopTimer implements EngineTimer {
    private final Clock clock;
    private final Runnable onWakeUp;
    private Runnable cancel = () -> {};

    public LoopTimer(Clock clock, Runnable onWakeUp) {
        this.clock = clock;
        this.onWakeUp = onWakeUp;
    }

    @Override
    public long nowMillis() {
        return clock.nowMillis();
    }

    @Override
    public void wakeAt(long millis) {
        cancel();
        cancel = clock.schedule(millis - clock.nowMillis(), () -> {
            cancel = () -> {};
            onWakeUp.run();
        });
    }

    public void cancel() {
        cancel.run();
    }
}
