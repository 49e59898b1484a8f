package dev.headwater.swarm.link.internal.shaping;

/** The queueing delay on the way to one neighbour: the latest one-way delay, less the path's base delay. */
final class PathDelay {
    /** Two computers' clocks run apart by up to about 100 parts in a million. */
    private static final double MAX_DRIFT = 1e-4;

    private static final int ECHOES_TO_CALIBRATE = 4;

    private int echoes;
    private int baseDelay;
    private double minRoundTripMicros = Double.MAX_VALUE;
    private long measuredAt;
    private int queueMicros;
    private boolean mayBeTheirs;

    /**
     * {@code knownQueueMicros} is the uplink's queue as calibrated paths show it. The first delays of a new path
     * include that queue, and a base that was taken from them would hide it from then on.
     */
    void onEcho(long now, DelayProbe echo, int knownQueueMicros) {
        int oneWay = echo.receivedAt() - echo.sentAt();
        int roundTrip = Math.max(0, (int) now - echo.sentAt());
        double mostDrift = echoes == 0 ? 0 : MAX_DRIFT * (now - measuredAt);
        baseDelay = echoes == 0 ? oneWay : baseDelay;
        minRoundTripMicros = Math.min(roundTrip, minRoundTripMicros + mostDrift);
        // No queue can be longer than the round trip shows. Any more is taken for drift, as far as clocks can drift.
        baseDelay += (int) Math.max(0, Math.min(mostDrift, oneWay - baseDelay - (roundTrip - minRoundTripMicros)));
        queueMicros = Math.max(isCalibrated() ? 0 : knownQueueMicros, oneWay - baseDelay);
        baseDelay = oneWay - queueMicros;
        mayBeTheirs = echo.type() == DelayProbe.Type.ECHO_WHILE_BUSY;
        measuredAt = now;
        echoes = Math.min(ECHOES_TO_CALIBRATE, echoes + 1);
    }

    boolean isCalibrated() {
        return echoes == ECHOES_TO_CALIBRATE;
    }

    boolean isMeasuredSince(long micros) {
        return echoes > 0 && measuredAt >= micros;
    }

    int queueMicros() {
        return queueMicros;
    }

    /** Whether the queue may have been on the neighbour's downlink. */
    boolean mayBeTheirs() {
        return mayBeTheirs;
    }
}
