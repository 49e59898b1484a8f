package dev.headwater.swarm.engine.internal.outbox;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.message.PeerMessage;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Collects what the parts of the engine want done: their commands in order, and all their timers folded into one
 * wake-up. The wake-up is cleared before each round of planning, so a part asks again for every timer that it still
 * needs.
 */
public final class Outbox {
    public static final long NEVER = Long.MAX_VALUE;
    /**
     * The shortest wait for a deadline in the title. A paused playhead comes no nearer to a deadline, so without a
     * minimum the engine would ask to be woken again at once, in a tight loop.
     */
    public static final long MIN_WAIT_MILLIS = 50;

    private final Queue<Command> commands = new ArrayDeque<>();
    private long wakeUpAt = NEVER;

    public void add(Command command) {
        commands.add(command);
    }

    public void send(int link, PeerMessage message) {
        commands.add(new Command.Send(link, message));
    }

    public @Nullable Command poll() {
        return commands.poll();
    }

    /** Returns whether the moment has come. If it has not, this also schedules a wake-up for it. */
    public boolean isDue(long moment, long now) {
        if (moment > now) {
            wakeAt(moment);
        }
        return moment <= now;
    }

    public void wakeAt(long moment) {
        wakeUpAt = Math.min(wakeUpAt, moment);
    }

    public void clearWakeUp() {
        wakeUpAt = NEVER;
    }

    public long wakeUpAt() {
        return wakeUpAt;
    }
}
