package dev.headwater.swarm.scheduler;

/**
 * The bounds that D'Acunto, Vinkó and Sips prove for a flash crowd. Every rate is counted in upload slots.
 *
 * @param seederSlots the origin's upload, ν<sub>s</sub> in the paper
 * @param peerSlots a peer's upload, ν<sub>p</sub> in the paper
 * @param streamSlots the playback rate, R/r in the paper
 */
public record FlashCrowdBounds(int seederSlots, int peerSlots, int streamSlots) {
    /** Lemma 1: the most newcomers that can be admitted in the time that one slot takes over a piece. */
    public long admissible(int sharers, int seeders) {
        return Math.max(0, seederSlots + (long) peerSlots * seeders + spareSlots(sharers));
    }

    /** Theorem 1: the greatest replication factor at which new pieces still enter as fast as they play. */
    public double greatestFactor() {
        return Math.max(0, (double) (seederSlots - streamSlots) / seederSlots);
    }

    /** Theorem 2: the least replication factor that admits as many newcomers as can be. */
    public double leastFactor(int sharers, int newcomers) {
        long unserved = Math.min(newcomers, admissible(sharers, 0)) - streamSlots - spareSlots(sharers);
        return seederSlots > 1 ? Math.max(0, (double) unserved / (seederSlots - 1)) : 0;
    }

    /** The lower of the two bounds. When they conflict, keeping viewers playing comes before admitting newcomers. */
    public double sufficientFactor(int sharers, int newcomers) {
        return Math.min(leastFactor(sharers, newcomers), greatestFactor());
    }

    /** How many different pieces the origin sends in a round: w in the paper. */
    public int newPiecesPerRound(double factor) {
        return (int) Math.max(1, Math.round((1 - factor) * seederSlots));
    }

    /** How many peers get each piece of a round: g in the paper. */
    public int groups(double factor) {
        return seederSlots / newPiecesPerRound(factor);
    }

    /** The upload slots that the sharing peers have beyond those that their own playback uses up. */
    private long spareSlots(int sharers) {
        return (long) (peerSlots - streamSlots) * sharers;
    }
}
