package dev.headwater.swarm.engine;

/**
 * How much longer a reader may be kept waiting for peers, when its pieces have time to spare.
 *
 * <p>A player that fills its buffer and a tool that copies the whole title ask alike. The first should wait for peers;
 * the second must not be slowed to real time. So waiting spends an allowance, which is earned back while nobody waits
 * and by what peers deliver. A player with a full buffer keeps its allowance, and so does any reader whose peers bring
 * half as much again as real time. Any other reader runs out, and from then on the origin serves it.
 */
final class Patience {
    private static final double SUSTAINING_PACE = 1.5;

    private final long mostMillis;
    private long leftMillis;

    Patience(long mostMillis) {
        this.mostMillis = mostMillis;
        this.leftMillis = mostMillis;
    }

    void advance(long elapsedMillis, boolean readerWaits) {
        change(readerWaits ? -elapsedMillis : elapsedMillis);
    }

    void onDeliveryByPeer(double playMillis) {
        change(Math.round(playMillis / SUSTAINING_PACE));
    }

    long leftMillis() {
        return leftMillis;
    }

    private void change(long millis) {
        leftMillis = Math.max(0, Math.min(mostMillis, leftMillis + millis));
    }
}
