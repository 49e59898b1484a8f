package dev.headwater.simulator.network;

/** Something that happens at a moment which can still be moved. */
public final class Timer {
    static final int UNSET = -1;

    final Runnable action;
    long at = Agenda.NEVER;
    long order;
    int place = UNSET;

    public Timer(Runnable action) {
        this.action = action;
    }

    /** When it is due; {@link Agenda#NEVER} if it is not set. */
    public long at() {
        return at;
    }
}
