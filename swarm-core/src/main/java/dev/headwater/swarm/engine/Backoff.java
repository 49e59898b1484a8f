package dev.headwater.swarm.engine;

/** Spaces out attempts at something that keeps failing: each wait is twice the last, up to a limit. */
final class Backoff {
    private final long firstMillis;
    private final long longestMillis;
    private long nextMillis;

    Backoff(long firstMillis, long longestMillis) {
        this.firstMillis = firstMillis;
        this.longestMillis = longestMillis;
        this.nextMillis = firstMillis;
    }

    long nextWaitMillis() {
        long wait = nextMillis;
        nextMillis = Math.min(2 * wait, longestMillis);
        return wait;
    }

    void reset() {
        nextMillis = firstMillis;
    }
}
