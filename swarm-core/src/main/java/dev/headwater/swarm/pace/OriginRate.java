package dev.headwater.swarm.pace;

import dev.headwater.swarm.pace.internal.BandwidthEstimator;
import java.util.OptionalDouble;

/**
 * Measures the link from the origin to this peer, counting only the time in which the origin was sending. That is the
 * rate that a viewer can rely on. A neighbour may be faster, but it holds only the rendition that it watches itself.
 */
public final class OriginRate {
    /** A shorter body measures the round trip more than the rate, and should not be counted. */
    public static final int LEAST_BODY_BYTES = 8 << 10;

    /** How much to fetch when nothing else has shown the rate. */
    public static final int PROBE_BYTES = 256 << 10;

    private static final long STALE_MILLIS = 120_000;

    private final BandwidthEstimator estimator = new BandwidthEstimator();
    private long probedAt = Long.MIN_VALUE;

    /** The head of a response has come that has no body worth measuring. */
    public void onRoundTrip(long tookMillis) {
        estimator.onRoundTrip(tookMillis);
    }

    /** The head of a response with a body has come. */
    public void onFlowBegun(long now, long askedAt) {
        estimator.onFlowBegun(now, askedAt);
    }

    public void onOriginBytes(long now, int bytes) {
        estimator.onOriginBytes(now, bytes);
    }

    public void onFlowEnded() {
        estimator.onFlowEnded();
    }

    public void onPeerBytes(int bytes) {
        estimator.onPeerBytes(bytes);
    }

    public OptionalDouble bytesPerSecond() {
        return estimator.originRate() > 0 ? OptionalDouble.of(estimator.originRate()) : OptionalDouble.empty();
    }

    /** The shortest time from a request to the head of its response, or 0 until one has come. */
    public long roundTripMillis() {
        return estimator.roundTripMillis();
    }

    /** Whether the origin has sent nothing for so long that the link may have changed. */
    public boolean isStale(long now) {
        return !estimator.hasOriginSentSince(now - STALE_MILLIS);
    }

    /** Whether the caller should probe the link now. After a true answer it is false for two minutes. */
    public boolean takeProbeTurn(long now) {
        boolean due = isStale(now) && probedAt <= now - STALE_MILLIS;
        probedAt = due ? now : probedAt;
        return due;
    }
}
