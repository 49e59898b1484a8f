package dev.headwater.swarm.engine.internal.bandwidth;

/**
 * Estimates how long a piece from the origin takes. The bottleneck may be this peer's own downlink, which all downloads
 * share evenly. So each sample is divided by the number of downloads that ran at the same time, and each forecast is
 * multiplied by the number that will.
 */
public final class OriginSpeedEstimator {
    private static final double FIRST_GUESS_MILLIS = 25;
    /**
     * A slower sample has the greater weight, because an estimate that is too long costs only a few bytes from the
     * origin, and one that is too short causes a stall.
     */
    private static final double WEIGHT_OF_SLOWER = 0.5;

    private final double weightOfFaster;

    private double millisAlone = FIRST_GUESS_MILLIS;
    private boolean measured;
    private long roundTripMillis;

    /** {@code weightOfFaster} is how far a faster sample moves the estimate, from 0 to 1. */
    public OriginSpeedEstimator(double weightOfFaster) {
        this.weightOfFaster = weightOfFaster;
    }

    public void onDelivery(long tookMillis, double downloads) {
        double sample = (double) tookMillis / downloads;
        double weight = sample > millisAlone ? WEIGHT_OF_SLOWER : weightOfFaster;
        millisAlone += (measured ? weight : 1) * (sample - millisAlone);
        measured = true;
    }

    /** Records the time from a request to its response's headers. That wait uses none of the downlink. */
    public void onRoundTrip(long millis) {
        roundTripMillis = roundTripMillis == 0 ? millis : (roundTripMillis + millis) / 2;
    }

    public long roundTripMillis() {
        return roundTripMillis;
    }

    public boolean isMeasured() {
        return measured;
    }

    /** How long a piece takes when it is one of so many concurrent downloads, without the round trip. */
    public long millisAmong(int downloads) {
        return Math.round(millisAlone * downloads);
    }
}
