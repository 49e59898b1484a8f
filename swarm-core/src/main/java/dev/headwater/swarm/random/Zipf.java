package dev.headwater.swarm.random;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntUnaryOperator;

/**
 * Draws a piece at random with a Zipf distribution: the probability falls as a power of the piece's distance from the
 * first missing one (Carlsson et al., 3).
 */
public final class Zipf {
    public static final int NONE = -1;

    private final double exponent;
    private double[] weights = new double[0];

    public Zipf(double exponent) {
        this.exponent = exponent;
    }

    /** One of the pieces, or {@link #NONE} if there is none. The first missing piece has the distance 0. */
    public int draw(BitSet pieces, IntUnaryOperator distance, SeededRandom random) {
        double total = 0;
        for (int piece = pieces.nextSetBit(0); piece >= 0; piece = pieces.nextSetBit(piece + 1)) {
            total += weightAt(distance.applyAsInt(piece));
        }
        double left = total * random.nextDouble();
        int drawn = NONE;
        for (int piece = pieces.nextSetBit(0); piece >= 0 && left >= 0; piece = pieces.nextSetBit(piece + 1)) {
            left -= weightAt(distance.applyAsInt(piece));
            drawn = piece;
        }
        return drawn;
    }

    private double weightAt(int distance) {
        if (distance >= weights.length) {
            int known = weights.length;
            weights = Arrays.copyOf(weights, Math.max(distance + 1, 2 * known));
            for (int i = known; i < weights.length; i++) {
                weights[i] = StrictMath.pow(i + 1, -exponent);
            }
        }
        return weights[distance];
    }
}
