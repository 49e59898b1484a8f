package dev.headwater.swarm.engine.internal.playback;

/**
 * How much longer a blocked reader may wait for peers to deliver a piece whose deadline is still far off.
 *
 * <p>A player that fills its buffer and a tool that copies the whole title send the same requests. The player should
 * wait for peers, but the tool must not be slowed to real time. So waiting spends a budget, the setting
 * {@code reader-patience}, which is earned back while no reader waits and by the pieces that peers deliver. A player
 * with a full buffer keeps its budget, and so does any reader whose peers deliver at 1.5 times real time. Any other
 * reader runs out, and from then on the origin serves it.
 */
final class PeerWaitBudget {
    /** Peers that deliver at this multiple of real time earn back all the waiting that they cause. */
    private static final double SUSTAINING_RATE = 1.5;

    private final long settingMillis;
    private double requiredRate = SUSTAINING_RATE;
    private long maxMillis;
    private long leftMillis;

    PeerWaitBudget(long maxMillis) {
        this.settingMillis = maxMillis;
        this.maxMillis = maxMillis;
        this.leftMillis = maxMillis;
    }

    void advance(long elapsedMillis, boolean readerWaits) {
        change(readerWaits ? -elapsedMillis : elapsedMillis);
    }

    void onDeliveryByPeer(double playMillis) {
        change(Math.round(playMillis / requiredRate));
    }

    /**
     * Shrinks the budget for an adaptive bit-rate player, which would mistake a wait for a slow link. No segment may
     * then take as long as it plays, and on a lower rendition it must arrive fast enough for the player to try the next
     * one up.
     *
     * @param stepUp the bit rate of the next higher rendition, as a multiple of this one's
     */
    void onAdaptiveRead(long segmentMillis, double stepUp) {
        requiredRate = SUSTAINING_RATE * stepUp;
        maxMillis = Math.min(settingMillis, Math.round((double) segmentMillis / (2 * requiredRate)));
        change(0);
    }

    long leftMillis() {
        return leftMillis;
    }

    private void change(long millis) {
        leftMillis = Math.max(0, Math.min(maxMillis, leftMillis + millis));
    }
}
