package dev.headwater.simulator.network;

import java.util.ArrayDeque;
import java.util.Queue;

/** Events that all take the same time, and so keep their order, as messages on a connection do. */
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
