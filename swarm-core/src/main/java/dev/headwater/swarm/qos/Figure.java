package dev.headwater.swarm.qos;

/** A quality-of-service counter of one viewing session. Times are in milliseconds. */
public enum Figure {
    WATCHED("watched", 1_000),
    STALLED("stalled", 1_000),
    STALLS("stalls", 10),
    /** The units of media that the player has needed: pieces if it plays through an agent, and segments otherwise. */
    PARTS("parts", 20_000),
    LATE_PARTS("late", 20_000),
    ORIGIN_BYTES("origin", 125_000_000),
    PEER_BYTES("peers", 125_000_000),
    UPLOADED_BYTES("uploaded", 125_000_000),
    QUERIES_SENT("queries", 1_000),
    QUERIES_ANSWERED("answered", 1_000),
    MISSING_REQUESTS("missing", 2_000),
    MISSING_PIECES("granted", 2_000),
    MISSING_REFERRALS("referred", 2_000),
    MISSING_WAITS("waited", 2_000);

    private final String key;
    private final long maxPerSecond;

    Figure(String key, long maxPerSecond) {
        this.key = key;
        this.maxPerSecond = maxPerSecond;
    }

    /** The counter's field name in a report. */
    public String key() {
        return key;
    }

    /** The largest amount that one viewer can plausibly report for a period. Viewers are not trusted beyond it. */
    public long mostIn(long millis) {
        return maxPerSecond * millis / 1000;
    }

    long minMillisFor(long amount) {
        return (amount * 1000 + maxPerSecond - 1) / maxPerSecond;
    }
}
