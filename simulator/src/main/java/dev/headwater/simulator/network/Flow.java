package dev.headwater.simulator.network;

import java.util.function.Consumer;

/** One piece on its way from one host's uplink to another's downlink. */
public final class Flow {
    final Pipe from;
    final Pipe to;
    final Timer end;
    final int bytes;
    double rate;
    double bytesLeft;
    long reckonedAt;

    Flow(Pipe from, Pipe to, int bytes, Consumer<Flow> onEnd) {
        this.from = from;
        this.to = to;
        this.bytes = bytes;
        this.bytesLeft = bytes;
        this.end = new Timer(() -> onEnd.accept(this));
    }

    /** In bytes a second. */
    public double rate() {
        return rate;
    }

    public Pipe otherEnd(Pipe one) {
        return one.equals(from) ? to : from;
    }

    /** The bytes that have left by that moment. */
    public long carried(long now) {
        return (long) (bytes - leftAt(now));
    }

    void reckon(long now) {
        bytesLeft = leftAt(now);
        reckonedAt = now;
    }

    private double leftAt(long now) {
        return Math.max(0, bytesLeft - rate * (double) (now - reckonedAt) / Agenda.MICROS_PER_SECOND);
    }
}
