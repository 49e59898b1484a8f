package dev.headwater.swarm.session.internal;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.EngineStatus;
import dev.headwater.swarm.engine.PeerEngine;
import dev.headwater.swarm.session.internal.port.EngineTimer;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Runs an engine: gives it each event with the time, carries out the commands that follow, and sets its timer.
 *
 * <p>A command can cause an event at once, as when a dial is refused on the spot. Such an event waits in a queue until
 * the commands before it have been carried out, so the engine is never entered while it still has commands to give.
 */
final class EngineDriver {
    private final PeerEngine engine;
    private final EngineTimer timer;
    private final CommandHandler handler;
    private final Deque<Event> queued = new ArrayDeque<>();
    private long timerAt = PeerEngine.NEVER;
    private boolean isBusy;
    private boolean isStopped;

    /** A call of one of the engine's {@code on} methods. */
    public interface Event {
        void deliver(PeerEngine engine, long now);
    }

    public EngineDriver(PeerEngine engine, EngineTimer timer, CommandHandler handler) {
        this.engine = engine;
        this.timer = timer;
        this.handler = handler;
    }

    public void submit(Event event) {
        if (isStopped) {
            return;
        }
        if (isBusy) {
            queued.add(event);
            return;
        }
        isBusy = true;
        try {
            for (Event next = event; next != null && !isStopped; next = queued.poll()) {
                next.deliver(engine, timer.nowMillis());
                carryOutCommands();
            }
        } finally {
            isBusy = false;
        }
        setTimer();
    }

    /** The timer has fired. */
    public void onWakeUp() {
        timerAt = PeerEngine.NEVER;
        submit(PeerEngine::onWakeUp);
    }

    public EngineStatus status() {
        return engine.status(timer.nowMillis());
    }

    double startUpProgress() {
        return engine.startUpProgress(timer.nowMillis());
    }

    boolean isDownlinkBusy() {
        return engine.isDownlinkBusy(timer.nowMillis());
    }

    boolean isComplete() {
        return engine.isComplete();
    }

    /** From now on events are dropped, and so are the commands that have not been carried out yet. */
    public void stop() {
        isStopped = true;
    }

    private void carryOutCommands() {
        for (Command command = engine.poll(); command != null && !isStopped; command = engine.poll()) {
            dispatch(command);
        }
    }

    private void dispatch(Command command) {
        if (command instanceof Command.Send send) {
            handler.send(send.link(), send.message());
        } else if (command instanceof Command.SendToAll all) {
            handler.sendToAll(all.message());
        } else if (command instanceof Command.AskOrigin request) {
            handler.askOrigin(request);
        } else if (command instanceof Command.CancelOrigin cancel) {
            handler.cancelOrigin(cancel.piece());
        } else if (command instanceof Command.Disconnect disconnect) {
            handler.disconnect(disconnect.link());
        } else if (command instanceof Command.Dial dial) {
            handler.dial(dial.address());
        } else if (command instanceof Command.AskTracker request) {
            handler.askTracker(request);
        } else if (command instanceof Command.StartPlayback) {
            handler.startPlayback();
        } else {
            throw new IllegalStateException("a command that the driver does not know");
        }
    }

    /** A timer that is already set for an earlier time is left alone: an early wake-up costs less than moving it. */
    private void setTimer() {
        if (engine.nextWakeUp() < timerAt && !isStopped) {
            timerAt = engine.nextWakeUp();
            timer.wakeAt(timerAt);
        }
    }
}
