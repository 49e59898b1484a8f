package dev.headwater.swarm.engine.internal.playback;

/**
 * How much longer a reader may be kept waiting for peers, when its pieces have time to spare.
 *
 * <p>A player that fills its buffer and a tool that copies the whole title ask alike. The first should wait for peers;
 * the second must not be slowed to real time. So waiting spends an allowance, which is earned back while nobody waits
 * and by what peers deliver. A player with a full buffer keeps its allowance, and so does any reader whose peers bring
 * half as much again as real time. Any other reader runs out, and from then on the origin serves it.
 */
final class PeerWaitBudget {
    private static final double SUSTAINING_PACE = 1.5;

    private final long settingMillis;
    private double pace = SUSTAINING_PACE;
    private long mostMillis;
    private long leftMillis;

    PeerWaitBudget(long mostMillis) {
        this.settingMillis = mostMillis;
        this.mostMillis = mostMillis;
        this.leftMillis = mostMillis;
    }

    void advance(long elapsedMillis, boolean readerWaits) {
        change(readerWaits ? -elapsedMillis : elapsedMillis);
    }

    void onDeliveryByPeer(double playMillis) {
        change(Math.round(playMillis / pace));
    }

    /**
     * A player that chooses its bit rate takes a wait for a slow link. So no segment may take as long as it plays, and
     * on a lower rung it must come fast enough for the player to try the next.
     */
    void onAdaptiveRead(long segmentMillis, double stepUp) {
        pace = SUSTAINING_PACE * stepUp;
        mostMillis = Math.min(settingMillis, Math.round((double) segmentMillis / (2 * pace)));
        change(0);
    }

    long leftMillis() {
        return leftMillis;
    }

    private void change(long millis) {
        leftMillis = Math.max(0, Math.min(mostMillis, leftMillis + millis));
    }
}
