package dev.headwater.swarm.policy;

/**
 * How fast a piece spreads among peers that all want it. Each holder passes it on, so the holders double at a steady
 * pace. A swarm can only live if its uplinks carry about the video's rate, so that pace goes by the piece's playing
 * time.
 */
public final class Spread {
    /** Round trips set the pace once pieces are small. */
    private static final double LEAST_DOUBLING_MILLIS = 250;

    private final double doublingMillis;

    public Spread(double playMillis) {
        this.doublingMillis = Math.max(LEAST_DOUBLING_MILLIS, playMillis);
    }

    public long millisFor(int doublings) {
        return Math.round(doublings * doublingMillis);
    }

    /** How long one copy takes to reach so many peers. */
    public long millisToReach(int peers) {
        return millisFor(Integer.SIZE - Integer.numberOfLeadingZeros(peers));
    }

    /** The fewest copies that reach so many peers in the time. */
    public int copiesToReach(int peers, long millis) {
        int doublings = (int) Math.max(0, Math.min(Integer.SIZE - 2, millis / doublingMillis));
        return 1 + (Math.max(0, peers - 1) >> doublings);
    }
}
