package dev.headwater.simulator.network.internal;

import dev.headwater.simulator.network.Agenda;

/**
 * A TCP sender's measure of how fast its bytes are being delivered, taken over the flight of each packet as Linux does.
 * Times are in microseconds.
 */
final class DeliveryRate {
    private static final long NOT_APP_LIMITED = -1;

    private long deliveredBytes;
    private long deliveredAt;
    private long flightBeganAt;
    private long roundEndsAtBytes;

    /** Until more than this has been delivered, samples show the application's rate and not the path's. */
    private long appLimitedUntilBytes = NOT_APP_LIMITED;

    /** The counters as they were when a packet was sent. */
    record Snapshot(long at, long deliveredBytes, long deliveredAt, long flightBeganAt, boolean isAppLimited) {}

    void onAppLimited(long bytesInFlight) {
        appLimitedUntilBytes = deliveredBytes + bytesInFlight;
    }

    Snapshot onSent(long now, boolean wasIdle) {
        if (wasIdle) {
            deliveredAt = now;
            flightBeganAt = now;
        }
        return new Snapshot(now, deliveredBytes, deliveredAt, flightBeganAt, deliveredBytes <= appLimitedUntilBytes);
    }

    /** The rate is taken over the longer of the sending and the acknowledging, since either can come in a burst. */
    CongestionControl.Ack onAck(long now, Snapshot sent, int packets, long bytes, int inFlight) {
        deliveredBytes += bytes;
        deliveredAt = now;
        flightBeganAt = sent.at();
        boolean beginsRound = sent.deliveredBytes() >= roundEndsAtBytes;
        roundEndsAtBytes = beginsRound ? deliveredBytes : roundEndsAtBytes;
        long interval = Math.max(sent.at() - sent.flightBeganAt(), now - sent.deliveredAt());
        double rate = (double) (deliveredBytes - sent.deliveredBytes()) * Agenda.MICROS_PER_SECOND / (double) interval;
        return new CongestionControl.Ack(
                now, packets, now - sent.at(), beginsRound, rate, sent.isAppLimited(), inFlight);
    }
}
