package dev.headwater.agent.session;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.EngineStatus;
import dev.headwater.swarm.engine.PeerEngine;
import io.netty.channel.EventLoop;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Gives an engine its clock: runs each event, carries out the commands that follow, and keeps the one timer. */
final class EngineDriver {
    private final PeerEngine engine;
    private final EventLoop loop;
    private final Consumer<Command> shell;
    private @Nullable Future<?> timer;
    private long timerAt = PeerEngine.NEVER;
    private boolean draining;
    private boolean stopped;

    /** A call of one of the engine's {@code on} methods. */
    interface Event {
        void deliver(PeerEngine engine, long now);
    }

    EngineDriver(PeerEngine engine, EventLoop loop, Consumer<Command> shell) {
        this.engine = engine;
        this.loop = loop;
        this.shell = shell;
    }

    void tell(Event event) {
        if (stopped) {
            return;
        }
        event.deliver(engine, Surroundings.nowMillis());
        // A command can fail at once and so bring the next event; its commands then queue behind the current ones.
        if (!draining) {
            draining = true;
            try {
                for (Command command = engine.poll(); command != null && !stopped; command = engine.poll()) {
                    shell.accept(command);
                }
            } finally {
                draining = false;
            }
            setTimer();
        }
    }

    EngineStatus status() {
        return engine.status(Surroundings.nowMillis());
    }

    void stop() {
        stopped = true;
        cancelTimer();
    }

    /** A timer that is already set for an earlier moment is left: waking early costs one look round and no more. */
    private void setTimer() {
        if (engine.nextWakeUp() < timerAt && !stopped) {
            cancelTimer();
            timerAt = engine.nextWakeUp();
            timer = loop.schedule(this::wake, timerAt - Surroundings.nowMillis(), TimeUnit.MILLISECONDS);
        }
    }

    private void wake() {
        timerAt = PeerEngine.NEVER;
        timer = null;
        tell(PeerEngine::onWakeUp);
    }

    private void cancelTimer() {
        if (timer != null) {
            timer.cancel(false);
        }
    }
}
