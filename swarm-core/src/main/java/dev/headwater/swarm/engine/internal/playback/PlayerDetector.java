package dev.headwater.swarm.engine.internal.playback;

/**
 * Tells a player from a tool that copies the whole title. They send the same requests until the player's buffer is
 * full. From then on a player reads at the speed of playback although it could read faster, which no copying tool does
 * for long. A reader that reports its buffer is a player from the start.
 *
 * <p>A reader's <em>lead</em> is how far its read is ahead of the inferred playhead. If that grows beyond the lead at
 * which it rested, it has skipped forward, or was no player after all. Its deadlines cannot be trusted then, so it must
 * rest again first.
 */
final class PlayerDetector {
    /** The reads are judged over periods at least this long. */
    private static final long PERIOD_MILLIS = 3_000;

    /** How far a player's reads may stray from the speed of playback in one period, as a factor. */
    private static final double SPEED_TOLERANCE = 1.3;

    /** A reader that spends less of a period than this without a request is reading as fast as it can. */
    private static final long MIN_REST_MILLIS = 400;

    private static final long LEAD_TOLERANCE_MILLIS = 2_000;

    /** Most players stop at a buffer of 30 s and one segment. */
    private static final long COPYING_LEAD_MILLIS = 40_000;

    private boolean reportsBuffer;
    private boolean hasRested;
    private long restedLeadMillis;
    private long periodMillis;
    private long restMillis;
    private long periodFromMillis = -1;

    void advance(long elapsedMillis, boolean readerWaits) {
        periodMillis += elapsedMillis;
        restMillis += readerWaits ? 0 : elapsedMillis;
    }

    /** The reader has reached a piece that plays at {@code startMillis}. */
    void onRead(long startMillis, long leadMillis, boolean withBuffer) {
        reportsBuffer |= withBuffer;
        hasRested &= leadMillis <= restedLeadMillis + LEAD_TOLERANCE_MILLIS;
        if (periodFromMillis >= 0 && (periodMillis < PERIOD_MILLIS || startMillis == periodFromMillis)) {
            return;
        }
        double speed = (double) (startMillis - periodFromMillis) / (double) periodMillis;
        if (periodFromMillis >= 0
                && restMillis >= MIN_REST_MILLIS
                && speed < SPEED_TOLERANCE
                && speed > 1 / SPEED_TOLERANCE) {
            hasRested = true;
            restedLeadMillis = Math.max(restedLeadMillis, leadMillis);
        }
        periodFromMillis = startMillis;
        periodMillis = 0;
        restMillis = 0;
    }

    boolean isPlayer() {
        return reportsBuffer || hasRested;
    }

    /** Whether a reader that is so far ahead of playback has shown that it will not stop. */
    boolean isCopying(long leadMillis) {
        return !isPlayer() && leadMillis > COPYING_LEAD_MILLIS;
    }
}
