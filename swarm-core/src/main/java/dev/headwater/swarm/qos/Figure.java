package dev.headwater.swarm.qos;

/** Something that adds up over a viewing. Times are in milliseconds. */
public enum Figure {
    WATCHED("watched", 1_000),
    STALLED("stalled", 1_000),
    STALLS("stalls", 10),
    /** The parts that the player has needed: pieces through an agent, and segments otherwise. */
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
    private final long mostPerSecond;

    Figure(String key, long mostPerSecond) {
        this.key = key;
        this.mostPerSecond = mostPerSecond;
    }

    /** Its name in a report. */
    public String key() {
        return key;
    }

    /** The most that is believed of one viewer in so much time. */
    public long mostIn(long millis) {
        return mostPerSecond * millis / 1000;
    }

    long leastMillisFor(long amount) {
        return (amount * 1000 + mostPerSecond - 1) / mostPerSecond;
    }
}
