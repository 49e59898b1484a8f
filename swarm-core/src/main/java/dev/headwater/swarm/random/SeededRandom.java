package dev.headwater.swarm.random;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * SplitMix64 (Steele, Lea and Flood, 2014). It is written out here because {@code java.util.Random} gives another
 * sequence when compiled to JavaScript, and one seed must give one run in every home of the engine.
 */
public final class SeededRandom {
    private long state;

    public SeededRandom(long seed) {
        this.state = seed;
    }

    /** Goes on as a new one with this seed would. */
    public void reseed(long seed) {
        state = seed;
    }

    public long nextLong() {
        state += 0x9e3779b97f4a7c15L;
        return mix(state);
    }

    /** The generator's last step, in which every bit of the value comes to bear on every bit of the result. */
    public static long mix(long value) {
        long mixed = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
        mixed = (mixed ^ (mixed >>> 27)) * 0x94d049bb133111ebL;
        return mixed ^ (mixed >>> 31);
    }

    /** From 0 up to, but without, {@code bound}. */
    public int nextInt(int bound) {
        return (int) ((nextLong() >>> 1) % bound);
    }

    /** From 0 up to, but without, 1. */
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

    /** Up to {@code count} different items, every choice and order equally likely, at a cost that goes by the count. */
    public <T> List<T> sample(List<T> items, int count) {
        List<T> sample = new ArrayList<>();
        for (int index : sampleBelow(items.size(), count)) {
            sample.add(items.get(index));
        }
        return sample;
    }

    /**
     * As {@link #sampleBelow}, but cheaper, by even steps around a circle. The start and the step are random, so each
     * number is still as likely as any other, and two samples have as many in common as ever.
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

    /** By Stein's algorithm, which needs no division. The first is positive. */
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

    /** As {@link #sample}, of the numbers from 0 up to, but without, {@code bound}. */
    public int[] sampleBelow(int bound, int count) {
        // A shuffle's first steps. Swaps that reach past the sample are noted in a small hash table.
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
