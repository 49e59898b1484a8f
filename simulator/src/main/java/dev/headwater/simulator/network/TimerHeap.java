package dev.headwater.simulator.network;

import java.util.Arrays;

/**
 * A binary heap of the timers that are set, ordered by time and then by when they were set. Each timer knows its index
 * in the heap, so moving one needs no search.
 */
final class TimerHeap {
    private Timer[] timers = new Timer[64];
    /** A copy of each timer's time. Comparing these avoids following pointers, which is most of a heap's cost. */
    private long[] moments = new long[64];

    private int size;
    private long nextSequence;

    long firstMoment() {
        return size == 0 ? Agenda.NEVER : moments[0];
    }

    Timer first() {
        return timers[0];
    }

    void set(Timer timer, long at) {
        if (timer.heapIndex == Timer.UNSET) {
            if (size == timers.length) {
                timers = Arrays.copyOf(timers, 2 * size);
                moments = Arrays.copyOf(moments, 2 * size);
            }
            timer.heapIndex = size++;
        }
        timer.at = at;
        timer.sequence = nextSequence++;
        sift(timer, timer.heapIndex);
    }

    void remove(Timer timer) {
        if (timer.heapIndex != Timer.UNSET) {
            size--;
            if (timer.heapIndex != size) {
                sift(timers[size], timer.heapIndex);
            }
            timer.heapIndex = Timer.UNSET;
            timer.at = Agenda.NEVER;
        }
    }

    private void sift(Timer timer, int from) {
        int index = from;
        while (index > 0 && !isBefore((index - 1) / 2, timer.at, timer)) {
            index = moveInto(index, (index - 1) / 2);
        }
        for (int child = 2 * index + 1; child < size; child = 2 * index + 1) {
            child += child + 1 < size && isBefore(child + 1, moments[child], timers[child]) ? 1 : 0;
            if (!isBefore(child, timer.at, timer)) {
                break;
            }
            index = moveInto(index, child);
        }
        timers[index] = timer;
        moments[index] = timer.at;
        timer.heapIndex = index;
    }

    private boolean isBefore(int index, long moment, Timer other) {
        return moments[index] < moment || (moments[index] == moment && timers[index].sequence < other.sequence);
    }

    private int moveInto(int hole, int from) {
        timers[hole] = timers[from];
        moments[hole] = moments[from];
        timers[hole].heapIndex = hole;
        return from;
    }
}
