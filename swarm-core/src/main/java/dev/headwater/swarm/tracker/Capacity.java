package dev.headwater.swarm.tracker;

/** How a roster's arrays grow and shrink. They grow slowly, since their slack counts for every peer. */
final class Capacity {
    private static final int LEAST_SLACK = 4;

    private Capacity() {}

    /** The present one, unless that is too small or mostly empty. */
    static int toHold(int count, int present) {
        boolean fits = count <= present && present <= 2 * (count + LEAST_SLACK);
        return fits ? present : count + count / 4 + LEAST_SLACK;
    }
}
