package dev.headwater.swarm.tracker;

import java.util.Arrays;

/** When each member was last heard from, and the order of that, as a list that is linked through arrays. */
final class LastHeard {
    static final int NOBODY = -1;

    private long[] times = new long[0];
    private int[] earlier = new int[0];
    private int[] later = new int[0];
    private int first = NOBODY;
    private int last = NOBODY;

    /** Makes room for the numbers below this, and may give up the rest. */
    void fit(int count) {
        int capacity = Capacity.toHold(count, times.length);
        if (capacity != times.length) {
            times = Arrays.copyOf(times, capacity);
            earlier = Arrays.copyOf(earlier, capacity);
            later = Arrays.copyOf(later, capacity);
        }
    }

    void add(int member, long now) {
        times[member] = now;
        link(last, member);
        link(member, NOBODY);
    }

    void remove(int member) {
        link(earlier[member], later[member]);
    }

    long timeOf(int member) {
        return times[member];
    }

    void renumber(int from, int to) {
        times[to] = times[from];
        link(earlier[from], to);
        link(to, later[from]);
    }

    /** The longest silent, if it was last heard from before the cutoff. */
    int silentSince(long cutoff) {
        return first != NOBODY && times[first] < cutoff ? first : NOBODY;
    }

    private void link(int one, int next) {
        if (one == NOBODY) {
            first = next;
        } else {
            later[one] = next;
        }
        if (next == NOBODY) {
            last = one;
        } else {
            earlier[next] = one;
        }
    }
}
