package dev.headwater.simulator.network;

import java.util.function.Consumer;

/** The transfer of one piece, from one host's uplink to another's downlink. */
public final class Flow {
    final Pipe from;
    final Pipe to;
    final Timer end;
    final int bytes;
    double rate;
    double bytesLeft;
    long updatedAt;

    Flow(Pipe from, Pipe to, int bytes, Consumer<Flow> onEnd) {
        this.from = from;
        this.to = to;
        this.bytes = bytes;
        this.bytesLeft = bytes;
        this.end = new Timer(() -> onEnd.accept(this));
    }

    /** The current rate, in bytes a second. */
    public double rate() {
        return rate;
    }

    public Pipe otherEnd(Pipe one) {
        return one.equals(from) ? to : from;
    }

    /** How many bytes have been sent by the given time. */
    public long carried(long now) {
        return (long) (bytes - leftAt(now));
    }

    void advanceTo(long now) {
        bytesLeft = leftAt(now);
        updatedAt = now;
    }

    private double leftAt(long now) {
        return Math.max(0, bytesLeft - rate * (double) (now - updatedAt) / Agenda.MICROS_PER_SECOND);
    }
}
