package dev.headwater.swarm.engine;

/**
 * How long the origin takes over a piece. The peer's own downlink may be what is short, and it is shared evenly among
 * all that is under way, so the time is reckoned for each download that runs beside the piece.
 */
final class OriginPace {
    private static final double FIRST_GUESS_MILLIS = 25;
    /** Bad news is believed sooner: too long a guess costs a few bytes, and too short a one a stall. */
    private static final double WEIGHT_OF_SLOWER = 0.5;

    private static final double WEIGHT_OF_FASTER = 0.1;

    private double millisAlone = FIRST_GUESS_MILLIS;
    private boolean measured;

    void onDelivery(long tookMillis, double downloads) {
        double latest = (double) tookMillis / downloads;
        double weight = latest > millisAlone ? WEIGHT_OF_SLOWER : WEIGHT_OF_FASTER;
        millisAlone += (measured ? weight : 1) * (latest - millisAlone);
        measured = true;
    }

    long millisAmong(int downloads) {
        return Math.round(millisAlone * downloads);
    }
}
