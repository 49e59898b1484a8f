package dev.headwater.swarm.engine.internal.playback;

import dev.headwater.swarm.engine.internal.bandwidth.Downlink;

/**
 * How much longer a blocked reader may wait for peers to deliver a piece whose deadline is still far off. It applies
 * until the {@link PlayerDetector} knows the reader for a player, which needs the origin only for its deadlines.
 *
 * <p>A tool that copies the whole title must not be slowed to real time. So waiting spends a budget, the setting
 * {@code reader-patience}, which is earned back while no reader waits and by the pieces that peers deliver. A reader
 * whose peers deliver at 1.5 times real time keeps its budget. Any other runs out, and then the origin serves it.
 *
 * <p>On a slow downlink, a player takes minutes to fill its buffer, and the origin would be little faster than the
 * peers. So until a reader is known to be copying, half of the origin's speed is enough for it, and its budget is at
 * least a twentieth of the time that the whole download would take anyway.
 */
final class PeerWaitBudget {
    /** Peers that deliver at this multiple of real time earn back all the waiting that they cause. */
    private static final double SUSTAINING_RATE = 1.5;

    private static final double SUFFICIENT_SHARE_OF_ORIGIN = 0.5;
    private static final double SHARE_OF_DOWNLOAD_TIME = 0.05;

    /** How long a reader that has spent its budget may still wait for pieces that neighbours have already begun. */
    private static final long MAX_GRACE_MILLIS = 3_000;

    /** That time is earned back only by a reader that is advancing at this multiple of real time. */
    private static final double RATE_WITH_GRACE = 8;

    private final long settingMillis;
    private final Downlink downlink;
    private double requiredRate = SUSTAINING_RATE;
    private boolean isForAdaptivePlayer;
    private long maxMillis;
    private long spentMillis;
    private long graceMillis = MAX_GRACE_MILLIS;

    PeerWaitBudget(long settingMillis, Downlink downlink) {
        this.settingMillis = settingMillis;
        this.downlink = downlink;
        this.maxMillis = settingMillis;
    }

    void advance(long elapsedMillis, boolean readerWaits) {
        graceMillis = Math.max(0, graceMillis - (readerWaits ? Math.max(0, elapsedMillis - leftMillis()) : 0));
        spend(readerWaits ? elapsedMillis : -elapsedMillis);
    }

    /**
     * A piece has come. If it is not one that a peer has sent for the reader, it still shows that the downlink was
     * busy, and that the wait has cost nothing. That earns nothing once the budget is spent.
     */
    void onDelivery(double playMillis, boolean isFromPeerForReader, boolean isInAHurry) {
        graceMillis = Math.min(MAX_GRACE_MILLIS, graceMillis + Math.round(playMillis / RATE_WITH_GRACE));
        if (isFromPeerForReader) {
            double originMillis = isInAHurry ? 0 : downlink.originPieceMillis();
            spend(-Math.round(Math.max(playMillis / requiredRate, originMillis / SUFFICIENT_SHARE_OF_ORIGIN)));
        } else if (!isInAHurry && leftMillis() > 0) {
            spend(-Math.round(downlink.fastestPieceMillis()));
        }
    }

    /** The reader has so many pieces still to come. */
    void onPiecesLeft(int pieces, boolean isInAHurry) {
        if (!isForAdaptivePlayer && settingMillis > 0) {
            double downloadMillis = isInAHurry ? 0 : pieces * downlink.fastestPieceMillis();
            maxMillis = Math.max(settingMillis, (long) (SHARE_OF_DOWNLOAD_TIME * downloadMillis));
            spend(0);
        }
    }

    /**
     * Shrinks the budget for an adaptive bit-rate player, which would mistake a wait for a slow link. No segment may
     * then take as long as it plays, and on a lower rendition it must arrive fast enough for the player to try the next
     * one up.
     *
     * @param stepUp the bit rate of the next higher rendition, as a multiple of this one's
     */
    void onAdaptiveRead(long segmentMillis, double stepUp) {
        isForAdaptivePlayer = true;
        requiredRate = SUSTAINING_RATE * stepUp;
        maxMillis = Math.min(settingMillis, Math.round((double) segmentMillis / (2 * requiredRate)));
        spend(0);
    }

    boolean isForAdaptivePlayer() {
        return isForAdaptivePlayer;
    }

    long graceMillis() {
        return graceMillis;
    }

    long leftMillis() {
        return maxMillis - spentMillis;
    }

    private void spend(long millis) {
        spentMillis = Math.max(0, Math.min(maxMillis, spentMillis + millis));
    }
}
