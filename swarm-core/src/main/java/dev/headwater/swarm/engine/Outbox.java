package dev.headwater.swarm.engine;

import dev.headwater.swarm.message.PeerMessage;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Gathers what the engine's parts want done: commands in order, and all their timers folded into one. */
final class Outbox {
    static final long NEVER = Long.MAX_VALUE;
    /**
     * A paused playhead comes no nearer to a moment of the title, so a wake-up for one must not be made again at once.
     */
    static final long LEAST_WAIT_MILLIS = 50;

    private final Queue<Command> commands = new ArrayDeque<>();
    private long wakeUpAt = NEVER;

    void add(Command command) {
        commands.add(command);
    }

    void send(Neighbour to, PeerMessage message) {
        commands.add(new Command.Send(to.link, message));
    }

    @Nullable
    Command poll() {
        return commands.poll();
    }

    /** Whether the moment has come; if not, the engine will be woken for it. */
    boolean isDue(long moment, long now) {
        if (moment > now) {
            wakeAt(moment);
        }
        return moment <= now;
    }

    void wakeAt(long moment) {
        wakeUpAt = Math.min(wakeUpAt, moment);
    }

    void clearWakeUp() {
        wakeUpAt = NEVER;
    }

    long wakeUpAt() {
        return wakeUpAt;
    }
}
