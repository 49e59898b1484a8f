package dev.headwater.simulator.network;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The event queue and virtual clock of a discrete-event simulation, in microseconds. The same calls always run the
 * events in the same order.
 */
public final class Agenda {
    public static final long NEVER = Long.MAX_VALUE;
    public static final long MICROS_PER_MILLI = 1_000;
    public static final double MICROS_PER_SECOND = 1e6;

    private final TimerHeap timers = new TimerHeap();
    private final List<Lane> lanes = new ArrayList<>();
    private long now;

    public long now() {
        return now;
    }

    /** The time in milliseconds, which is what the engine and the scheduler take. */
    public long nowMillis() {
        return now / MICROS_PER_MILLI;
    }

    public Lane lane(long delayMillis) {
        Lane lane = new Lane(this, delayMillis * MICROS_PER_MILLI);
        lanes.add(lane);
        return lane;
    }

    public void at(long moment, Runnable event) {
        set(new Timer(event), moment);
    }

    public void after(long delayMillis, Runnable event) {
        at(now + delayMillis * MICROS_PER_MILLI, event);
    }

    public void set(Timer timer, long moment) {
        timers.set(timer, Math.max(now, moment));
    }

    /**
     * Makes sure that the timer fires by the given time. One that is already set for earlier is left alone, since a
     * needless wake-up costs less than moving the timer.
     */
    public void wakeBy(Timer timer, long millis) {
        if (millis != NEVER && millis * MICROS_PER_MILLI < timer.at) {
            set(timer, millis * MICROS_PER_MILLI);
        }
    }

    public void cancel(Timer timer) {
        timers.remove(timer);
    }

    /** When the next event is due; {@link #NEVER} if nothing is left. */
    public long nextMoment() {
        Lane lane = earliestLane();
        return lane == null ? timers.firstMoment() : lane.firstMoment();
    }

    /** Moves the clock to the next event, of which there must be one, and runs it. */
    public void runNext() {
        Lane lane = earliestLane();
        if (lane != null) {
            now = lane.firstMoment();
            lane.takeFirst().run();
        } else {
            Timer timer = timers.first();
            now = timer.at;
            timers.remove(timer);
            timer.action.run();
        }
    }

    /** The lane that has the next event, or null if a timer comes first. */
    private @Nullable Lane earliestLane() {
        Lane earliest = null;
        long moment = timers.firstMoment();
        for (Lane lane : lanes) {
            if (lane.firstMoment() < moment) {
                earliest = lane;
                moment = lane.firstMoment();
            }
        }
        return earliest;
    }
}
