package dev.headwater.swarm.random;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * A seeded random number generator: SplitMix64 (Steele, Lea and Flood, 2014). It is written out here because
 * {@code java.util.Random} gives another sequence when compiled to JavaScript, and a seed must give the same run on the
 * JVM and in a browser.
 */
public final class SeededRandom {
    private long state;

    public SeededRandom(long seed) {
        this.state = seed;
    }

    /** Restarts the sequence, as if this were a new generator with the seed. */
    public void reseed(long seed) {
        state = seed;
    }

    public long nextLong() {
        state += 0x9e3779b97f4a7c15L;
        return mix(state);
    }

    /** The generator's finalizer, which is also a good hash function: every input bit affects every output bit. */
    public static long mix(long value) {
        long mixed = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
        mixed = (mixed ^ (mixed >>> 27)) * 0x94d049bb133111ebL;
        return mixed ^ (mixed >>> 31);
    }

    /** A number from 0, inclusive, to {@code bound}, exclusive. */
    public int nextInt(int bound) {
        return (int) ((nextLong() >>> 1) % bound);
    }

    /** A number from 0, inclusive, to 1, exclusive. */
    public double nextDouble() {
        return (nextLong() >>> 11) * 0x1p-53;
    }

    public boolean chance(double probability) {
        return nextDouble() < probability;
    }

    public <T> void shuffle(List<T> items) {
        for (int i = items.size() - 1; i > 0; i--) {
            Collections.swap(items, i, nextInt(i + 1));
        }
    }

    /**
     * Up to {@code count} different items, with every choice and order equally likely. The cost depends only on the
     * count.
     */
    public <T> List<T> sample(List<T> items, int count) {
        List<T> sample = new ArrayList<>();
        for (int index : sampleBelow(items.size(), count)) {
            sample.add(items.get(index));
        }
        return sample;
    }

    /**
     * A cheaper {@link #sampleBelow}, which takes even steps modulo the bound. The start and the step are random, so
     * each number is still as likely as any other, and two samples overlap as much on average as fully random ones.
     */
    public int[] stepsBelow(int bound, int count) {
        int[] sample = new int[Math.max(0, Math.min(count, bound))];
        if (sample.length > 0) {
            int step = nextInt(bound);
            while (!areCoprime(bound, step)) {
                step = nextInt(bound);
            }
            sample[0] = nextInt(bound);
            for (int i = 1; i < sample.length; i++) {
                int next = sample[i - 1] - step;
                sample[i] = next + (next >> (Integer.SIZE - 1) & bound);
            }
        }
        return sample;
    }

    /** Uses Stein's binary GCD, which needs no division. The first number must be positive. */
    private static boolean areCoprime(int one, int other) {
        if (other == 0 || ((one | other) & 1) == 0) {
            return one == 1;
        }
        int odd = one >> Integer.numberOfTrailingZeros(one);
        int rest = other;
        while (rest != 0) {
            rest >>= Integer.numberOfTrailingZeros(rest);
            int difference = rest - odd;
            odd = Math.min(odd, rest);
            rest = Math.abs(difference);
        }
        return odd == 1;
    }

    /** As {@link #sample}, for the numbers from 0, inclusive, to {@code bound}, exclusive. */
    public int[] sampleBelow(int bound, int count) {
        // These are the first steps of a Fisher-Yates shuffle. Swaps that reach past the sample go into a small hash
        // table.
        int[] sample = new int[Math.max(0, Math.min(count, bound))];
        Arrays.setAll(sample, i -> i);
        int mask = 4 * Integer.highestOneBit(sample.length + 1) - 1;
        int[] places = new int[mask + 1];
        int[] swapped = new int[mask + 1];
        for (int i = 0; i < sample.length; i++) {
            int drawn = i + nextInt(bound - i);
            int displaced = sample[i];
            if (drawn < sample.length) {
                sample[i] = sample[drawn];
                sample[drawn] = displaced;
            } else {
                int slot = drawn & mask;
                while (places[slot] != 0 && places[slot] != drawn) {
                    slot = (slot + 1) & mask;
                }
                sample[i] = places[slot] == drawn ? swapped[slot] : drawn;
                places[slot] = drawn;
                swapped[slot] = displaced;
            }
        }
        return sample;
    }
}
