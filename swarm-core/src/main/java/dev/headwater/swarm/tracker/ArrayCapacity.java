package dev.headwater.swarm.tracker;

/**
 * Decides how a roster's arrays grow and shrink. They grow by only a quarter, since spare room adds to the memory per
 * peer.
 */
final class ArrayCapacity {
    private static final int MIN_SPARE = 4;

    private ArrayCapacity() {}

    /**
     * The length that an array should have for so many items: its current length, unless that is too small or mostly
     * empty.
     */
    static int forSize(int count, int current) {
        boolean fits = count <= current && current <= 2 * (count + MIN_SPARE);
        return fits ? current : count + count / 4 + MIN_SPARE;
    }
}
