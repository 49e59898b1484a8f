package dev.headwater.simulator.network;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The virtual clock, in microseconds, and all that is still to happen. The same calls always give the same order. */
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

    /** The engines' clock. */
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

    /** A timer that is set for earlier is left: waking early costs one look round, and moving it costs more. */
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
        Lane lane = soonestLane();
        return lane == null ? timers.firstMoment() : lane.firstMoment();
    }

    /** Moves the clock to the next event, of which there must be one, and runs it. */
    public void runNext() {
        Lane lane = soonestLane();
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

    /** Null if a timer comes first. */
    private @Nullable Lane soonestLane() {
        Lane soonest = null;
        long moment = timers.firstMoment();
        for (Lane lane : lanes) {
            if (lane.firstMoment() < moment) {
                soonest = lane;
                moment = lane.firstMoment();
            }
        }
        return soonest;
    }
}
