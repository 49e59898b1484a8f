package dev.headwater.swarm.tracker;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Members in the order of a group and then a rank, in short sorted runs. A tree would take four times the memory, and
 * miss the processor's cache at each of its levels.
 */
final class Ranking {
    private static final int LONGEST_RUN = 64;

    /** There is always one, and it is empty only if there is no other. */
    private final List<Run> runs = new ArrayList<>(List.of(new Run()));
    /** For each run but the first, a group and a rank that are above all before it, and none above its own. */
    private long[] floors = new long[2];

    /** Returns false, and adds nothing, if another member has that very rank. */
    boolean add(int group, long rank, int member) {
        int index = runOf(group, rank);
        Run run = runs.get(index);
        int at = run.search(group, rank);
        if (at < run.size && run.groupAt(at) == group && run.rankAt(at) == rank) {
            return false;
        }
        run.insert(at, group, rank, member);
        if (run.size == LONGEST_RUN) {
            split(index);
        }
        return true;
    }

    /** It must be there. */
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

    /** The group's members below a rank, downwards, and those from there on, upwards. */
    Walk[] walksFrom(int group, long rank) {
        int index = runOf(group, rank);
        int at = runs.get(index).search(group, rank);
        return new Walk[] {new Walk(group, index, at, -1), new Walk(group, index, at - 1, 1)};
    }

    private static boolean fitTogether(Run one, Run other) {
        return one.size == 0 || other.size == 0 || one.size + other.size <= LONGEST_RUN / 2;
    }

    private int runOf(int group, long rank) {
        int low = 0;
        int high = runs.size() - 1;
        while (low < high) {
            int middle = (low + high + 1) >>> 1;
            if (floors[2 * middle] < group || (floors[2 * middle] == group && floors[2 * middle + 1] <= rank)) {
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
        floors = floors.length > 2 * runs.size() ? floors : Arrays.copyOf(floors, 2 * floors.length);
        Slices.copy(floors, at, floors, at + 2, 2 * runs.size() - at);
        floors[at] = upper.groupAt(0);
        floors[at + 1] = upper.rankAt(0);
        runs.add(index + 1, upper);
    }

    private void merge(int index) {
        runs.get(index).append(runs.remove(index + 1));
        int at = 2 * (index + 1);
        Slices.copy(floors, at + 2, floors, at, 2 * runs.size() - at);
    }

    /** Steps through one group. It holds only until the ranking changes. */
    final class Walk {
        private final int group;
        private final int step;
        private int index;
        private int at;

        private Walk(int group, int index, int before, int step) {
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
        /** Two for each entry: its group above its member, and its rank. */
        private long[] entries = new long[0];

        private int size;

        int groupAt(int at) {
            return (int) (entries[2 * at] >> Integer.SIZE);
        }

        long rankAt(int at) {
            return entries[2 * at + 1];
        }

        /** The first that is not below. Memory that is read straight through is fetched ahead, which beats halving. */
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
            fit(size + 1);
            Slices.copy(entries, 2 * at, entries, 2 * at + 2, 2 * (size++ - at));
            set(at, group, rank, member);
        }

        void delete(int at) {
            Slices.copy(entries, 2 * at + 2, entries, 2 * at, 2 * (--size - at));
        }

        Run splitOff() {
            Run upper = new Run();
            upper.size = size / 2;
            size -= upper.size;
            upper.entries = Arrays.copyOfRange(entries, 2 * size, 2 * (size + upper.size));
            return upper;
        }

        void append(Run other) {
            fit(size + other.size);
            Slices.copy(other.entries, 0, entries, 2 * size, 2 * other.size);
            size += other.size;
        }

        private void fit(int count) {
            if (2 * count > entries.length) {
                entries = Arrays.copyOf(entries, 2 * Math.min(LONGEST_RUN, 2 * count));
            }
        }
    }
}
