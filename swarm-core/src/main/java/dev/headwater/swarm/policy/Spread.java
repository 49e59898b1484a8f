package dev.headwater.swarm.policy;

/**
 * A model of how fast a piece propagates among peers that all want it. Each holder passes it on, so the number of
 * holders doubles at a steady pace. A swarm can sustain itself only if its uplinks carry about the video's bit rate, so
 * one doubling is taken to last as long as the piece plays.
 */
public final class Spread {
    /** With small pieces, round trips and not bandwidth limit how fast the holders double. */
    private static final double MIN_DOUBLING_MILLIS = 250;

    private final double doublingMillis;

    public Spread(double playMillis) {
        this.doublingMillis = Math.max(MIN_DOUBLING_MILLIS, playMillis);
    }

    public long millisFor(int doublings) {
        return Math.round(doublings * doublingMillis);
    }

    /** How long one copy takes to reach this many peers. */
    public long millisToReach(int peers) {
        return millisFor(Integer.SIZE - Integer.numberOfLeadingZeros(peers));
    }

    /** The fewest copies that the origin must send to reach this many peers within the time. */
    public int copiesToReach(int peers, long millis) {
        int doublings = (int) Math.max(0, Math.min(Integer.SIZE - 2, millis / doublingMillis));
        return 1 + (Math.max(0, peers - 1) >> doublings);
    }
}
