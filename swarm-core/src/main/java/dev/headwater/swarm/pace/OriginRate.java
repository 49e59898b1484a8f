package dev.headwater.swarm.pace;

import java.util.OptionalDouble;

/**
 * How fast the origin can reach this peer, from the times when it was sending. That is the rate that a viewer can count
 * on: a neighbour may be faster, but holds only the rung that it watches itself.
 *
 * <p>Neighbours' bytes that came meanwhile may have shared the narrow link, or may have come over a local network. So
 * the rate lies between what the origin sent and what came in all, and the estimate moves only as far as that requires.
 */
public final class OriginRate {
    /** A shorter body says more of the round trip than of the rate. */
    public static final int LEAST_BODY_BYTES = 8 << 10;

    /** How much to fetch when nothing else has shown the rate. */
    public static final int PROBE_BYTES = 256 << 10;

    private static final double LEAST_KNOWN_BYTES = 16 << 10;
    /** Over these times of sending, and of silence, the past loses all but 1/e of its weight. */
    private static final double BUSY_MEMORY_MILLIS = 3_000;

    private static final double IDLE_MEMORY_MILLIS = 60_000;
    private static final long STALE_MILLIS = 120_000;

    private int flows;
    private long leastRoundTripMillis = Long.MAX_VALUE;
    private long countedUpTo = Long.MIN_VALUE;
    private long probedAt = Long.MIN_VALUE;
    private double millis;
    private double originBytes;
    private double peerBytes;
    /** 0 until it is known. */
    private double bytesPerSecond;

    /** The head of any answer has come. */
    public void onRoundTrip(long tookMillis) {
        leastRoundTripMillis = Math.min(leastRoundTripMillis, tookMillis);
    }

    /** The head of a body has come. What it took beyond the least round trip was spent on the link. */
    public void onFlowBegun(long now, long askedAt) {
        onRoundTrip(now - askedAt);
        long from = askedAt + leastRoundTripMillis;
        if (flows++ == 0 && from > countedUpTo) {
            forget(millis == 0 ? 0 : (double) (from - countedUpTo) / IDLE_MEMORY_MILLIS);
            countedUpTo = from;
        }
    }

    public void onOriginBytes(long now, int bytes) {
        long elapsed = Math.max(0, now - countedUpTo);
        countedUpTo += elapsed;
        millis += (double) elapsed;
        originBytes += bytes;
        forget((double) elapsed / BUSY_MEMORY_MILLIS);
        if (bytesPerSecond > 0 || originBytes >= LEAST_KNOWN_BYTES) {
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

    /** Whether the link should be measured now. The caller is taken to do so, and is not told again for a while. */
    public boolean takeProbeTurn(long now) {
        boolean due = isStale(now) && probedAt <= now - STALE_MILLIS;
        probedAt = due ? now : probedAt;
        return due;
    }

    private void forget(double memories) {
        double kept = Math.exp(-memories);
        millis *= kept;
        originBytes *= kept;
        peerBytes *= kept;
    }
}
