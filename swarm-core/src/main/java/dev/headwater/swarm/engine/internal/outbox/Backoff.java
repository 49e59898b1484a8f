package dev.headwater.swarm.engine.internal.outbox;

/** Exponential backoff: each wait before another attempt is twice as long as the last, up to a limit. */
public final class Backoff {
    private final long firstMillis;
    private final long maxMillis;
    private long nextMillis;

    public Backoff(long firstMillis, long maxMillis) {
        this.firstMillis = firstMillis;
        this.maxMillis = maxMillis;
        this.nextMillis = firstMillis;
    }

    public long nextWaitMillis() {
        long wait = nextMillis;
        nextMillis = Math.min(2 * wait, maxMillis);
        return wait;
    }

    public void reset() {
        nextMillis = firstMillis;
    }
}
