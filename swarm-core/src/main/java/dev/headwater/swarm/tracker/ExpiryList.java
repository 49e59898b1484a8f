package dev.headwater.swarm.tracker;

import java.util.Arrays;

/**
 * The members in order of their last announce, so that those who have timed out are found without a search. It is a
 * doubly linked list whose links are member numbers in arrays.
 */
final class ExpiryList {
    static final int NO_MEMBER = -1;

    private long[] heardAt = new long[0];
    private int[] previous = new int[0];
    private int[] following = new int[0];
    private int first = NO_MEMBER;
    private int last = NO_MEMBER;

    /** Grows or shrinks the arrays to suit this many members. */
    void resizeFor(int count) {
        int capacity = ArrayCapacity.forSize(count, heardAt.length);
        if (capacity != heardAt.length) {
            heardAt = Arrays.copyOf(heardAt, capacity);
            previous = Arrays.copyOf(previous, capacity);
            following = Arrays.copyOf(following, capacity);
        }
    }

    void add(int member, long now) {
        heardAt[member] = now;
        link(last, member);
        link(member, NO_MEMBER);
    }

    void remove(int member) {
        link(previous[member], following[member]);
    }

    long timeOf(int member) {
        return heardAt[member];
    }

    void renumber(int from, int to) {
        heardAt[to] = heardAt[from];
        link(previous[from], to);
        link(to, following[from]);
    }

    /** The least recently heard member if it was last heard before the cutoff, or else {@link #NO_MEMBER}. */
    int oldestBefore(long cutoff) {
        return first != NO_MEMBER && heardAt[first] < cutoff ? first : NO_MEMBER;
    }

    private void link(int one, int next) {
        if (one == NO_MEMBER) {
            first = next;
        } else {
            following[one] = next;
        }
        if (next == NO_MEMBER) {
            last = one;
        } else {
            previous[next] = one;
        }
    }
}
