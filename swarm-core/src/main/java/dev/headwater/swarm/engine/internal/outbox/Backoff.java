package dev.headwater.swarm.engine.internal.outbox;

/** Spaces out attempts at something that keeps failing: each wait is twice the last, up to a limit. */
public final class Backoff {
    private final long firstMillis;
    private final long longestMillis;
    private long nextMillis;

    public Backoff(long firstMillis, long longestMillis) {
        this.firstMillis = firstMillis;
        this.longestMillis = longestMillis;
        this.nextMillis = firstMillis;
    }

    public long nextWaitMillis() {
        long wait = nextMillis;
        nextMillis = Math.min(2 * wait, longestMillis);
        return wait;
    }

    public void reset() {
        nextMillis = firstMillis;
    }
}
