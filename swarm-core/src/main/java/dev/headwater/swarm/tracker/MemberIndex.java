package dev.headwater.swarm.tracker;

import java.util.Arrays;
import java.util.function.IntPredicate;

/** A hash table from an address's hash to a member's number. It uses linear probing, so an entry needs no object. */
final class MemberIndex {
    static final int ABSENT = -1;

    private static final int MIN_SLOTS = 8;

    /** High 32 bits: the address's hash. Low 32 bits: the member's number plus one, so that 0 can mean a free slot. */
    private long[] slots = new long[MIN_SLOTS];

    private int size;

    int find(int hash, IntPredicate hasTheAddress) {
        for (int slot = homeOf(hash); slots[slot] != 0; slot = next(slot)) {
            int member = (int) slots[slot] - 1;
            if (hashIn(slots[slot]) == hash && hasTheAddress.test(member)) {
                return member;
            }
        }
        return ABSENT;
    }

    void add(int hash, int member) {
        size++;
        if (size > slots.length / 4 * 3) {
            resize(2 * slots.length);
        }
        put(entry(hash, member));
    }

    void remove(int hash, int member) {
        int gap = slotOf(hash, member);
        // Entries that probed past the freed slot move back into it, so that no tombstone is needed.
        for (int slot = next(gap); slots[slot] != 0; slot = next(slot)) {
            if (distance(homeOf(hashIn(slots[slot])), slot) >= distance(gap, slot)) {
                slots[gap] = slots[slot];
                gap = slot;
            }
        }
        slots[gap] = 0;
        size--;
        if (slots.length > MIN_SLOTS && size < slots.length / 8) {
            resize(slots.length / 2);
        }
    }

    void renumber(int hash, int from, int to) {
        slots[slotOf(hash, from)] = entry(hash, to);
    }

    private int slotOf(int hash, int member) {
        int slot = homeOf(hash);
        while (slots[slot] != entry(hash, member)) {
            slot = next(slot);
        }
        return slot;
    }

    private void resize(int length) {
        long[] before = slots;
        slots = new long[length];
        Arrays.stream(before).filter(entry -> entry != 0).forEach(this::put);
    }

    private void put(long entry) {
        int slot = homeOf(hashIn(entry));
        while (slots[slot] != 0) {
            slot = next(slot);
        }
        slots[slot] = entry;
    }

    private int homeOf(int hash) {
        return hash & (slots.length - 1);
    }

    private int next(int slot) {
        return (slot + 1) & (slots.length - 1);
    }

    private int distance(int from, int to) {
        return (to - from) & (slots.length - 1);
    }

    private static long entry(int hash, int member) {
        return (long) hash << Integer.SIZE | (member + 1L);
    }

    private static int hashIn(long entry) {
        return (int) (entry >> Integer.SIZE);
    }
}
