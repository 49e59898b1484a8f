package dev.headwater.swarm.random;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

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
        long mixed = (state ^ (state >>> 30)) * 0xbf58476d1ce4e5b9L;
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
        // A shuffle's first steps, with the swaps noted aside so that the list stays as it is.
        Map<Integer, Integer> swapped = new HashMap<>();
        List<T> sample = new ArrayList<>();
        for (int i = 0; i < Math.min(count, items.size()); i++) {
            int drawn = i + nextInt(items.size() - i);
            sample.add(items.get(swapped.getOrDefault(drawn, drawn)));
            swapped.put(drawn, swapped.getOrDefault(i, i));
        }
        return sample;
    }
}
