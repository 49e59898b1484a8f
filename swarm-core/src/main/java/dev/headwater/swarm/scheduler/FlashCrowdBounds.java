package dev.headwater.swarm.scheduler;

/**
 * The bounds that D'Acunto, Vinkó and Sips prove for a flash crowd. Every rate is counted in upload slots.
 *
 * @param seederSlots the origin's upload, their ν<sub>s</sub>
 * @param peerSlots a peer's upload, their ν<sub>p</sub>
 * @param streamSlots the playback rate, their R/r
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

    /** The least can exceed the greatest. The greatest wins, since those who play come before those who wait. */
    public double sufficientFactor(int sharers, int newcomers) {
        return Math.min(leastFactor(sharers, newcomers), greatestFactor());
    }

    /** Their w, the size of a group: how many different pieces a round has. */
    public int newPiecesPerRound(double factor) {
        return (int) Math.max(1, Math.round((1 - factor) * seederSlots));
    }

    /** Their g: how many peers get each piece. */
    public int groups(double factor) {
        return seederSlots / newPiecesPerRound(factor);
    }

    /** What the sharers can upload beyond what they play. */
    private long spareSlots(int sharers) {
        return (long) (peerSlots - streamSlots) * sharers;
    }
}
