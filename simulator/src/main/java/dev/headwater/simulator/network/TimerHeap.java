package dev.headwater.simulator.network;

import java.util.Arrays;

/**
 * The timers that are set, soonest first, and in the order of setting where they tie. A timer knows its place, so
 * moving one needs no search.
 */
final class TimerHeap {
    private Timer[] timers = new Timer[64];
    /** The timers' moments again, side by side, since following each pointer is what a heap spends its time on. */
    private long[] moments = new long[64];

    private int size;
    private long settings;

    long firstMoment() {
        return size == 0 ? Agenda.NEVER : moments[0];
    }

    Timer first() {
        return timers[0];
    }

    void set(Timer timer, long at) {
        if (timer.place == Timer.UNSET) {
            if (size == timers.length) {
                timers = Arrays.copyOf(timers, 2 * size);
                moments = Arrays.copyOf(moments, 2 * size);
            }
            timer.place = size++;
        }
        timer.at = at;
        timer.order = settings++;
        settle(timer, timer.place);
    }

    void remove(Timer timer) {
        if (timer.place != Timer.UNSET) {
            size--;
            if (timer.place != size) {
                settle(timers[size], timer.place);
            }
            timer.place = Timer.UNSET;
            timer.at = Agenda.NEVER;
        }
    }

    private void settle(Timer timer, int from) {
        int place = from;
        while (place > 0 && !isBefore((place - 1) / 2, timer.at, timer)) {
            place = moveInto(place, (place - 1) / 2);
        }
        for (int child = 2 * place + 1; child < size; child = 2 * place + 1) {
            child += child + 1 < size && isBefore(child + 1, moments[child], timers[child]) ? 1 : 0;
            if (!isBefore(child, timer.at, timer)) {
                break;
            }
            place = moveInto(place, child);
        }
        timers[place] = timer;
        moments[place] = timer.at;
        timer.place = place;
    }

    private boolean isBefore(int place, long moment, Timer other) {
        return moments[place] < moment || (moments[place] == moment && timers[place].order < other.order);
    }

    private int moveInto(int hole, int from) {
        timers[hole] = timers[from];
        moments[hole] = moments[from];
        timers[hole].place = hole;
        return from;
    }
}
