package dev.headwater.swarm.pace.internal;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Estimates the speed of a peer's downlink from its downloads. Rates are in bytes a second.
 *
 * <p>The <em>origin's rate</em> counts only the time in which the origin was sending, and is what a viewer can rely on.
 * Bytes that came from neighbours at the same time may have shared the bottleneck, or may have come over a local
 * network. So the true rate lies between the origin's bytes alone and all bytes together, and the estimate moves only
 * as far as it must to stay in that range.
 *
 * <p>The <em>throughput</em> is the rate of the latest downloads from all sources together. The <em>capacity</em> is
 * the best rate of either kind lately. Slow neighbours lower the throughput but not the capacity, so the gap between
 * the two shows whether the link has room.
 */
public final class BandwidthEstimator {
    private static final double MIN_SAMPLE_BYTES = 16 << 10;

    /** Time constants with which old samples lose their weight: while the origin sends, and while it is idle. */
    private static final double BUSY_MEMORY_MILLIS = 3_000;

    private static final double IDLE_MEMORY_MILLIS = 60_000;

    /** The capacity shows only while the link is full, so a higher throughput counts for more than a lower one. */
    private static final double WEIGHT_OF_FASTER = 0.3;

    private static final double WEIGHT_OF_SLOWER = 0.02;
    private static final int DOWNLOADS_REMEMBERED = 16;

    /** The download that finished last comes first. */
    private final Deque<Download> latest = new ArrayDeque<>();

    private int flows;
    private long minRoundTripMillis = Long.MAX_VALUE;
    private long countedUpTo = Long.MIN_VALUE;
    private double busyMillis;
    private double originBytes;
    private double peerBytes;

    /** What neighbours have sent beside the origin since its last bytes. It joins the same sample as its next ones. */
    private double uncountedPeerBytes;

    private double originRate;
    private double throughput;
    private double peakThroughput;

    private record Download(long beganAt, int bytes) {}

    /** The head of a response from the origin has come, after so long. */
    public void onRoundTrip(long tookMillis) {
        minRoundTripMillis = Math.min(minRoundTripMillis, tookMillis);
    }

    /** The head of a response with a body has come. Time beyond the shortest round trip counts as time on the link. */
    public void onFlowBegun(long now, long askedAt) {
        onRoundTrip(now - askedAt);
        long from = askedAt + minRoundTripMillis;
        if (flows++ == 0 && from > countedUpTo) {
            decay(busyMillis == 0 ? 0 : (double) (from - countedUpTo) / IDLE_MEMORY_MILLIS);
            countedUpTo = from;
        }
    }

    public void onOriginBytes(long now, int bytes) {
        long elapsed = Math.max(0, now - countedUpTo);
        countedUpTo += elapsed;
        decay((double) elapsed / BUSY_MEMORY_MILLIS);
        busyMillis += (double) elapsed;
        originBytes += bytes;
        peerBytes += uncountedPeerBytes;
        uncountedPeerBytes = 0;
        if (originRate > 0 || originBytes >= MIN_SAMPLE_BYTES) {
            double seconds = Math.max(1, busyMillis) / 1000;
            originRate = Math.max(originBytes / seconds, Math.min((originBytes + peerBytes) / seconds, originRate));
        }
    }

    public void onFlowEnded() {
        flows--;
    }

    public void onPeerBytes(int bytes) {
        uncountedPeerBytes += flows > 0 ? bytes : 0;
    }

    /**
     * A download from any source has finished. If some downloads all began and ended within a time, the link carried at
     * least their bytes in that time. The throughput is the best such rate among the latest downloads.
     */
    public void onDownload(long now, long beganAt, int bytes) {
        latest.addFirst(new Download(beganAt, bytes));
        if (latest.size() > DOWNLOADS_REMEMBERED) {
            latest.removeLast();
        }
        long earliest = now;
        double total = 0;
        throughput = 0;
        for (Download download : latest) {
            earliest = Math.min(earliest, download.beganAt());
            total += download.bytes();
            throughput = Math.max(throughput, 1000 * total / (double) Math.max(1, now - earliest));
        }
        double weight = peakThroughput == 0 ? 1 : throughput > peakThroughput ? WEIGHT_OF_FASTER : WEIGHT_OF_SLOWER;
        peakThroughput += weight * (throughput - peakThroughput);
    }

    /** It is 0 until it is known. */
    public double originRate() {
        return originRate;
    }

    /** It is 0 until a download has finished. */
    public double capacity() {
        return Math.max(originRate, peakThroughput);
    }

    public double throughput() {
        return throughput;
    }

    /** The shortest time from a request to the head of its response, or 0 until one has come. */
    public long roundTripMillis() {
        return minRoundTripMillis == Long.MAX_VALUE ? 0 : minRoundTripMillis;
    }

    /** Whether the origin is sending now, or has sent since that moment. */
    public boolean hasOriginSentSince(long moment) {
        return flows > 0 || (originRate > 0 && countedUpTo >= moment);
    }

    private void decay(double timeConstants) {
        double kept = Math.exp(-timeConstants);
        busyMillis *= kept;
        originBytes *= kept;
        peerBytes *= kept;
    }
}
