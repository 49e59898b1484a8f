package dev.headwater.swarm.tracker;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Member numbers sorted by group and then by rank, stored in short sorted runs like the leaves of a B-tree. A binary
 * tree would take four times the memory, and miss the processor's cache at each level.
 */
final class SortedMembers {
    private static final int MAX_RUN_LENGTH = 64;

    /** There is always at least one run, and a run is empty only if it is the only one. */
    private final List<Run> runs = new ArrayList<>(List.of(new Run()));
    /**
     * Two numbers for each run but the first: a group and a rank that sort after every entry of the earlier runs, and
     * not after any entry of this one.
     */
    private long[] lowerBounds = new long[2];

    /** Returns false, and adds nothing, if another member has the same group and rank. */
    boolean add(int group, long rank, int member) {
        int index = runOf(group, rank);
        Run run = runs.get(index);
        int at = run.search(group, rank);
        if (at < run.size && run.groupAt(at) == group && run.rankAt(at) == rank) {
            return false;
        }
        run.insert(at, group, rank, member);
        if (run.size == MAX_RUN_LENGTH) {
            split(index);
        }
        return true;
    }

    /** Removes an entry, which must exist. */
    void remove(int group, long rank) {
        int index = runOf(group, rank);
        Run run = runs.get(index);
        run.delete(run.search(group, rank));
        if (index + 1 < runs.size() && fitTogether(run, runs.get(index + 1))) {
            merge(index);
        } else if (index > 0 && fitTogether(runs.get(index - 1), run)) {
            merge(index - 1);
        }
    }

    void renumber(int group, long rank, int member) {
        Run run = runs.get(runOf(group, rank));
        run.set(run.search(group, rank), group, rank, member);
    }

    /**
     * Two cursors over one group: the first goes down from just below the rank, and the second goes up from the rank.
     */
    Cursor[] cursorsFrom(int group, long rank) {
        int index = runOf(group, rank);
        int at = runs.get(index).search(group, rank);
        return new Cursor[] {new Cursor(group, index, at, -1), new Cursor(group, index, at - 1, 1)};
    }

    private static boolean fitTogether(Run one, Run other) {
        return one.size == 0 || other.size == 0 || one.size + other.size <= MAX_RUN_LENGTH / 2;
    }

    private int runOf(int group, long rank) {
        int low = 0;
        int high = runs.size() - 1;
        while (low < high) {
            int middle = (low + high + 1) >>> 1;
            if (lowerBounds[2 * middle] < group
                    || (lowerBounds[2 * middle] == group && lowerBounds[2 * middle + 1] <= rank)) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        return low;
    }

    private void split(int index) {
        Run upper = runs.get(index).splitOff();
        int at = 2 * (index + 1);
        lowerBounds =
                lowerBounds.length > 2 * runs.size() ? lowerBounds : Arrays.copyOf(lowerBounds, 2 * lowerBounds.length);
        ArrayCopies.copy(lowerBounds, at, lowerBounds, at + 2, 2 * runs.size() - at);
        lowerBounds[at] = upper.groupAt(0);
        lowerBounds[at + 1] = upper.rankAt(0);
        runs.add(index + 1, upper);
    }

    private void merge(int index) {
        runs.get(index).append(runs.remove(index + 1));
        int at = 2 * (index + 1);
        ArrayCopies.copy(lowerBounds, at + 2, lowerBounds, at, 2 * runs.size() - at);
    }

    /** Steps through one group in one direction. It is valid only until a member is added or removed. */
    final class Cursor {
        private final int group;
        private final int step;
        private int index;
        private int at;

        private Cursor(int group, int index, int before, int step) {
            this.group = group;
            this.step = step;
            this.index = index;
            this.at = before;
            advance();
        }

        boolean hasEnded() {
            return at < 0 || at >= runs.get(index).size || runs.get(index).groupAt(at) != group;
        }

        long rank() {
            return runs.get(index).rankAt(at);
        }

        int member() {
            return (int) runs.get(index).entries[2 * at];
        }

        void advance() {
            at += step;
            if (at < 0 && index > 0) {
                at = runs.get(--index).size - 1;
            } else if (at >= runs.get(index).size && index + 1 < runs.size()) {
                index++;
                at = 0;
            }
        }
    }

    private static final class Run {
        /**
         * Two longs for each entry. The first has the group in its high half and the member in its low half. The second
         * is the rank.
         */
        private long[] entries = new long[0];

        private int size;

        int groupAt(int at) {
            return (int) (entries[2 * at] >> Integer.SIZE);
        }

        long rankAt(int at) {
            return entries[2 * at + 1];
        }

        /**
         * The index of the first entry that does not sort before the key. In a run this short, a linear scan beats a
         * binary search, because the processor prefetches the memory.
         */
        int search(int group, long rank) {
            int at = 0;
            while (at < size && (groupAt(at) < group || (groupAt(at) == group && rankAt(at) < rank))) {
                at++;
            }
            return at;
        }

        void set(int at, int group, long rank, int member) {
            entries[2 * at] = (long) group << Integer.SIZE | member;
            entries[2 * at + 1] = rank;
        }

        void insert(int at, int group, long rank, int member) {
            resizeFor(size + 1);
            ArrayCopies.copy(entries, 2 * at, entries, 2 * at + 2, 2 * (size++ - at));
            set(at, group, rank, member);
        }

        void delete(int at) {
            ArrayCopies.copy(entries, 2 * at + 2, entries, 2 * at, 2 * (--size - at));
        }

        Run splitOff() {
            Run upper = new Run();
            upper.size = size / 2;
            size -= upper.size;
            upper.entries = Arrays.copyOfRange(entries, 2 * size, 2 * (size + upper.size));
            return upper;
        }

        void append(Run other) {
            resizeFor(size + other.size);
            ArrayCopies.copy(other.entries, 0, entries, 2 * size, 2 * other.size);
            size += other.size;
        }

        private void resizeFor(int count) {
            if (2 * count > entries.length) {
                entries = Arrays.copyOf(entries, 2 * Math.min(MAX_RUN_LENGTH, 2 * count));
            }
        }
    }
}
