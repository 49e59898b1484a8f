package dev.headwater.swarm.pace;

import java.util.OptionalDouble;

/**
 * A bandwidth estimator for the link from the origin to this peer, which counts only the time in which the origin was
 * sending. That is the rate that a viewer can rely on. A neighbour may be faster, but it holds only the rendition that
 * it watches itself.
 *
 * <p>Bytes that came from neighbours at the same time may have shared the bottleneck, or may have come over a local
 * network. So the true rate lies between the origin's bytes alone and all bytes together, and the estimate moves only
 * as far as it must to stay in that range.
 */
public final class OriginRate {
    /** A shorter body measures the round trip more than the rate, and should not be counted. */
    public static final int LEAST_BODY_BYTES = 8 << 10;

    /** How much to fetch when nothing else has shown the rate. */
    public static final int PROBE_BYTES = 256 << 10;

    private static final double MIN_SAMPLE_BYTES = 16 << 10;
    /**
     * Time constants with which old samples lose their weight: this one while the origin sends, the next while it is
     * idle.
     */
    private static final double BUSY_MEMORY_MILLIS = 3_000;

    private static final double IDLE_MEMORY_MILLIS = 60_000;
    private static final long STALE_MILLIS = 120_000;

    private int flows;
    private long minRoundTripMillis = Long.MAX_VALUE;
    private long countedUpTo = Long.MIN_VALUE;
    private long probedAt = Long.MIN_VALUE;
    private double millis;
    private double originBytes;
    private double peerBytes;
    /** 0 until it is known. */
    private double bytesPerSecond;

    /** The head of a response has come that has no body worth measuring. */
    public void onRoundTrip(long tookMillis) {
        minRoundTripMillis = Math.min(minRoundTripMillis, tookMillis);
    }

    /**
     * The head of a response with a body has come. Time beyond the shortest round trip counts as time spent on the
     * link.
     */
    public void onFlowBegun(long now, long askedAt) {
        onRoundTrip(now - askedAt);
        long from = askedAt + minRoundTripMillis;
        if (flows++ == 0 && from > countedUpTo) {
            decay(millis == 0 ? 0 : (double) (from - countedUpTo) / IDLE_MEMORY_MILLIS);
            countedUpTo = from;
        }
    }

    public void onOriginBytes(long now, int bytes) {
        long elapsed = Math.max(0, now - countedUpTo);
        countedUpTo += elapsed;
        millis += (double) elapsed;
        originBytes += bytes;
        decay((double) elapsed / BUSY_MEMORY_MILLIS);
        if (bytesPerSecond > 0 || originBytes >= MIN_SAMPLE_BYTES) {
            double seconds = Math.max(1, millis) / 1000;
            bytesPerSecond =
                    Math.max(originBytes / seconds, Math.min((originBytes + peerBytes) / seconds, bytesPerSecond));
        }
    }

    public void onFlowEnded() {
        flows--;
    }

    public void onPeerBytes(int bytes) {
        peerBytes += flows > 0 ? bytes : 0;
    }

    public OptionalDouble bytesPerSecond() {
        return bytesPerSecond > 0 ? OptionalDouble.of(bytesPerSecond) : OptionalDouble.empty();
    }

    /** Whether the origin has sent nothing for so long that the link may have changed. */
    public boolean isStale(long now) {
        return flows == 0 && (bytesPerSecond == 0 || now - countedUpTo > STALE_MILLIS);
    }

    /** Whether the caller should probe the link now. After a true answer it is false for two minutes. */
    public boolean takeProbeTurn(long now) {
        boolean due = isStale(now) && probedAt <= now - STALE_MILLIS;
        probedAt = due ? now : probedAt;
        return due;
    }

    private void decay(double timeConstants) {
        double kept = Math.exp(-timeConstants);
        millis *= kept;
        originBytes *= kept;
        peerBytes *= kept;
    }
}
