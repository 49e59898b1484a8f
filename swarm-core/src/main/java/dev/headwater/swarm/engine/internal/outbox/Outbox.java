package dev.headwater.swarm.engine.internal.outbox;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.message.PeerMessage;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Gathers what the engine's parts want done: commands in order, and all their timers folded into one. */
public final class Outbox {
    public static final long NEVER = Long.MAX_VALUE;
    /**
     * A paused playhead comes no nearer to a moment of the title, so a wake-up for one must not be made again at once.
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

    /** Whether the moment has come; if not, the engine will be woken for it. */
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
