package dev.headwater.simulator.network;

/** An event on the {@link Agenda} that can be rescheduled or cancelled. */
public final class Timer {
    static final int UNSET = -1;

    final Runnable action;
    long at = Agenda.NEVER;
    long sequence;
    int heapIndex = UNSET;

    public Timer(Runnable action) {
        this.action = action;
    }

    /** When it is due; {@link Agenda#NEVER} if it is not set. */
    public long at() {
        return at;
    }
}
