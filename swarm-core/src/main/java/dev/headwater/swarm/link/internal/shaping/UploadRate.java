package dev.headwater.swarm.link.internal.shaping;

/**
 * Chooses the rate of all of a peer's uploads together, so that the queue on its uplink stays at a small target.
 *
 * <p>It is a proportional-integral controller. The rate falls in proportion to the growth of the queue, which damps
 * oscillation, and drifts by the queue's distance from the target. Other traffic of the household that builds a queue
 * therefore gets the link. As in TCP, the rate starts low and rises quickly until it first meets the link's capacity.
 */
final class UploadRate {
    static final double TARGET_SECONDS = 0.020;

    private static final double FIRST_BYTES_PER_SECOND = 250_000;

    /** A little must still be sent, or the neighbours would take this peer for dead. */
    private static final double MIN_BYTES_PER_SECOND = 12_000;

    private static final double MAX_BYTES_PER_SECOND = 2e9;

    /** These gains are stable while a measurement takes up to a quarter of a second to come back. */
    private static final double PROPORTIONAL_GAIN = 2.5;

    private static final double INTEGRAL_GAIN = 3;

    /** A longer queue counts as this one, so that one late measurement cannot throw the rate far off. */
    private static final double MAX_QUEUE_SECONDS = 0.2;

    /** How fast the rate's logarithm rises each second in slow start. */
    private static final double SLOW_START_GROWTH = 1;

    /**
     * Slow start lasts while the rate has been the limit with no queue for this much longer than with one. A single
     * long delay does not end it, since that may be due to a lost packet or a neighbour's own link.
     */
    private static final double SLOW_START_SECONDS = 1;

    private static final double MAX_CLEAR_SECONDS = 1.5;

    private double bytesPerSecond = FIRST_BYTES_PER_SECOND;
    private double lastQueueSeconds;
    private double clearSeconds = MAX_CLEAR_SECONDS;

    /**
     * The last steps of slow start, with the older ones counting less. They are taken back if a queue follows, since
     * the capacity shows only some time after it is passed.
     */
    private double recentSteps;

    double bytesPerSecond() {
        return bytesPerSecond;
    }

    /** {@code wasTheLimit} is false if there was too little to upload to test the rate, which then does not rise. */
    void update(double queueSeconds, double elapsedSeconds, boolean wasTheLimit) {
        double queue = Math.min(MAX_QUEUE_SECONDS, queueSeconds);
        boolean hasQueue = queue > TARGET_SECONDS / 2;
        double step =
                wasTheLimit && !hasQueue && clearSeconds >= SLOW_START_SECONDS ? SLOW_START_GROWTH * elapsedSeconds : 0;
        double drift = INTEGRAL_GAIN * (TARGET_SECONDS - queue) * elapsedSeconds;
        double change = PROPORTIONAL_GAIN * (lastQueueSeconds - queue)
                + (wasTheLimit ? drift : Math.min(0, drift))
                + (hasQueue ? -recentSteps : step);
        bytesPerSecond =
                Math.max(MIN_BYTES_PER_SECOND, Math.min(MAX_BYTES_PER_SECOND, bytesPerSecond * StrictMath.exp(change)));
        double cleared = hasQueue ? -elapsedSeconds : wasTheLimit ? elapsedSeconds : 0;
        clearSeconds = Math.max(0, Math.min(MAX_CLEAR_SECONDS, clearSeconds + cleared));
        recentSteps = hasQueue ? 0 : step + recentSteps / 2;
        lastQueueSeconds = queue;
    }
}
