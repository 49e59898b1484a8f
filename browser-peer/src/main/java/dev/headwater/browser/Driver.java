package dev.headwater.browser;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.EngineStatus;
import dev.headwater.swarm.engine.PeerEngine;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;

/** Runs each event on the engine, at the time that the page last gave, and carries out the commands that follow. */
final class Driver {
    private final PeerEngine engine;
    private final Page page;
    private final Consumer<Command> shell;
    private final Deque<Event> events = new ArrayDeque<>();
    private long now;
    private long timerAt = PeerEngine.NEVER;

    /** A call of one of the engine's {@code on} methods. */
    interface Event {
        void deliver(PeerEngine engine, long now);
    }

    Driver(PeerEngine engine, Page page, Consumer<Command> shell) {
        this.engine = engine;
        this.page = page;
        this.shell = shell;
    }

    /** The page's clock never goes back, but its callbacks may bring their times out of order. */
    void at(double millis) {
        now = Math.max(now, (long) millis);
    }

    long now() {
        return now;
    }

    /** An event that a command brings about waits until the commands before it are done. */
    void tell(Event event) {
        events.add(event);
        if (events.size() > 1) {
            return;
        }
        while (!events.isEmpty()) {
            events.element().deliver(engine, now);
            for (Command command = engine.poll(); command != null; command = engine.poll()) {
                shell.accept(command);
            }
            events.remove();
        }
        if (engine.nextWakeUp() < timerAt) {
            timerAt = engine.nextWakeUp();
            page.wakeAt((double) timerAt);
        }
    }

    void onWakeUp() {
        timerAt = PeerEngine.NEVER;
        tell(PeerEngine::onWakeUp);
    }

    EngineStatus status() {
        return engine.status(now);
    }
}
