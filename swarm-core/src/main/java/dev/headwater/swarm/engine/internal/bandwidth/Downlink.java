package dev.headwater.swarm.engine.internal.bandwidth;

import dev.headwater.swarm.pace.internal.BandwidthEstimator;

/**
 * The engine's view of its {@link BandwidthEstimator}, in pieces: how long one takes, and how many should be in flight.
 *
 * <p>On a full link, more downloads bring nothing sooner, and occupy upload slots that neighbours could give to others.
 * But a slow or distant neighbour leaves most of the link idle. So the limit is what the link can carry in time, plus a
 * number of extra downloads that grows while the link has room and shrinks while it is full.
 */
public final class Downlink {
    /** The engine does not know how long a piece is. Any length will do, since all results are per piece. */
    private static final int PIECE_BYTES = 1 << 20;

    private static final double FIRST_GUESS_MILLIS = 25;

    /** Two downloads are always allowed, so that one can begin while the other ends. */
    private static final int MIN_DOWNLOADS = 2;

    private static final int MAX_EXTRA_DOWNLOADS = 4;
    private static final double GROWTH_PER_PIECE = 0.5;

    /** The link counts as full at this share of its capacity. */
    private static final double FULL_SHARE = 0.8;

    /** Downloads come in bursts, so a queue forms well before the link is full. */
    private static final double BUSY_SHARE = 0.5;

    private static final long BUSY_MILLIS = 1_000;

    private final BandwidthEstimator estimator = new BandwidthEstimator();
    private double extraDownloads;
    private long lastPieceAt = Long.MIN_VALUE;

    /** Whether the limit has kept a download from starting since the last piece came. */
    private boolean hasLimited;

    /** The origin has answered a request that was made at {@code askedAt}, and a piece follows. */
    public void onOriginPieceBegun(long now, long askedAt) {
        estimator.onFlowBegun(now, askedAt);
    }

    public void onPieceFromOrigin(long now, long beganAt) {
        lastPieceAt = now;
        estimator.onOriginBytes(now, PIECE_BYTES);
        estimator.onDownload(now, beganAt, PIECE_BYTES);
    }

    /** Takes the times of a download that the engine did not make, unless it has times of its own. */
    public void onOriginMeasured(long now, long pieceMillis, long roundTripMillis) {
        if (!isOriginMeasured()) {
            onOriginPieceBegun(now - pieceMillis, now - pieceMillis - roundTripMillis);
            onPieceFromOrigin(now, now - pieceMillis);
            onOriginPieceEnded();
        }
    }

    /** A piece that had begun has arrived, failed or been cancelled. */
    public void onOriginPieceEnded() {
        estimator.onFlowEnded();
    }

    public void onPieceFromPeer(long now, long beganAt) {
        lastPieceAt = now;
        estimator.onPeerBytes(PIECE_BYTES);
        estimator.onDownload(now, beganAt, PIECE_BYTES);
        // While the origin is sending, the link may look full, but more neighbours could take the origin's place.
        boolean mayGrow = hasRoom() || estimator.hasOriginSentSince(beganAt);
        double change = mayGrow ? (hasLimited ? GROWTH_PER_PIECE : 0) : -GROWTH_PER_PIECE / 2;
        extraDownloads = Math.max(0, Math.min(MAX_EXTRA_DOWNLOADS, extraDownloads + change));
        hasLimited = false;
    }

    /** Whether the latest downloads have left a good part of the link idle. */
    public boolean hasRoom() {
        return estimator.throughput() < FULL_SHARE * estimator.capacity();
    }

    /** Whether the link carries so much now that packets often queue in front of it. */
    public boolean isBusy(long now) {
        return lastPieceAt > now - BUSY_MILLIS && estimator.throughput() > BUSY_SHARE * estimator.capacity();
    }

    /** Whether another download may join so many, if each should finish within the time when the link is full. */
    public boolean admits(int downloads, double millis) {
        int fitting = (int) Math.min(Short.MAX_VALUE, estimator.capacity() * millis / 1000 / PIECE_BYTES);
        boolean admits = downloads < Math.max(MIN_DOWNLOADS, fitting) + (int) extraDownloads;
        hasLimited |= !admits;
        return admits;
    }

    public boolean isOriginMeasured() {
        return estimator.originRate() > 0;
    }

    /** How long the origin takes over a piece that has the link to itself. It is optimistic until one has come. */
    public double originPieceMillis() {
        return isOriginMeasured() ? millisAt(estimator.originRate()) : FIRST_GUESS_MILLIS;
    }

    /** How long a piece takes at the link's capacity, or 0 until one has come. */
    public double fastestPieceMillis() {
        return estimator.capacity() > 0 ? millisAt(estimator.capacity()) : 0;
    }

    public long originRoundTripMillis() {
        return estimator.roundTripMillis();
    }

    private static double millisAt(double bytesPerSecond) {
        return 1000.0 * PIECE_BYTES / bytesPerSecond;
    }
}
