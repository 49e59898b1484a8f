package dev.headwater.swarm.engine.internal.bandwidth;

/**
 * How long the origin takes over a piece. The peer's own downlink may be what is short, and it is shared evenly among
 * all that is under way, so the time is reckoned for each download that runs beside the piece.
 */
public final class OriginSpeedEstimator {
    private static final double FIRST_GUESS_MILLIS = 25;
    /** Bad news is believed sooner: too long a guess costs a few bytes, and too short a one a stall. */
    private static final double WEIGHT_OF_SLOWER = 0.5;

    private final double weightOfFaster;

    private double millisAlone = FIRST_GUESS_MILLIS;
    private boolean measured;
    private long roundTripMillis;

    public OriginSpeedEstimator(double weightOfFaster) {
        this.weightOfFaster = weightOfFaster;
    }

    public void onDelivery(long tookMillis, double downloads) {
        double latest = (double) tookMillis / downloads;
        double weight = latest > millisAlone ? WEIGHT_OF_SLOWER : weightOfFaster;
        millisAlone += (measured ? weight : 1) * (latest - millisAlone);
        measured = true;
    }

    /** From a request to the head of its answer. Waiting for that takes up none of the downlink. */
    public void onRoundTrip(long millis) {
        roundTripMillis = roundTripMillis == 0 ? millis : (roundTripMillis + millis) / 2;
    }

    public long roundTripMillis() {
        return roundTripMillis;
    }

    public boolean isMeasured() {
        return measured;
    }

    public long millisAmong(int downloads) {
        return Math.round(millisAlone * downloads);
    }
}
