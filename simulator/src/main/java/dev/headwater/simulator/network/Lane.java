package dev.headwater.simulator.network;

import java.util.ArrayDeque;
import java.util.Queue;

/**
 * A delay line: a queue of events that all have the same delay. They run in the order of posting, as messages arrive on
 * a connection, and need no place in the timer heap.
 */
public final class Lane {
    private final Agenda agenda;
    private final long delayMicros;
    private final Queue<Posted> posted = new ArrayDeque<>();

    Lane(Agenda agenda, long delayMicros) {
        this.agenda = agenda;
        this.delayMicros = delayMicros;
    }

    public void post(Runnable event) {
        posted.add(new Posted(agenda.now() + delayMicros, event));
    }

    long firstMoment() {
        Posted first = posted.peek();
        return first == null ? Agenda.NEVER : first.at();
    }

    Runnable takeFirst() {
        return posted.remove().event();
    }

    private record Posted(long at, Runnable event) {}
}
