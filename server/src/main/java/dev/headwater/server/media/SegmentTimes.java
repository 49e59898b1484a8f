package dev.headwater.server.media;

import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Works out the numbers and times of a representation's segments, from a SegmentTimeline or from one duration. It gives
 * them one at a time, since one line of a manifest may stand for a million.
 */
final class SegmentTimes {
    /** A period's length is a decimal that was rounded, so a sliver past a whole number of segments is none. */
    private static final double SLIVER = 1e-6;

    private final Addressing addressing;
    private final Budget budget;
    private final double ticksPerSecond;
    private final long firstTick;
    private final double periodTicks;
    private final long lastNumber;
    /** The timeline's S elements, each of which is a run of segments with one duration. */
    private final List<XmlElement> runs;

    private int nextRun;
    private long leftInRun;
    /** 0 for a lone segment that fills the period. */
    private long ticksEach;

    private long number;
    private long tick;

    /** One segment. Its seconds count from the period's start, and {@code tick} is on the media's clock. */
    record Slot(long number, long tick, double fromSeconds, double toSeconds) {}

    /** {@code listed} is how many segments a SegmentList names; empty for a template, which fills the period. */
    SegmentTimes(Addressing addressing, DashPeriod period, Budget budget, Place place, OptionalInt listed) {
        this.addressing = addressing;
        this.budget = budget;
        this.ticksPerSecond = addressing.ticksPerSecond();
        this.firstTick = addressing.firstTick();
        this.periodTicks = period.lengthSeconds() * ticksPerSecond;
        this.number = addressing.number("startNumber", 0, 1);
        this.lastNumber = addressing.number("endNumber", 0, Long.MAX_VALUE - 1);
        List<XmlElement> timelines = addressing.children("SegmentTimeline");
        long duration = addressing.number("duration", 1, 0);
        this.runs = timelines.isEmpty() ? List.of() : timelines.get(0).children("S");
        if (timelines.isEmpty()) {
            startWithoutTimeline(place, listed, duration);
        }
    }

    /** The next segment, or null after the last. */
    @Nullable
    Slot next() {
        while (leftInRun == 0 && nextRun < runs.size()) {
            readRun(nextRun++);
        }
        if (leftInRun == 0) {
            return null;
        }
        leftInRun--;
        long start = tick;
        tick += ticksEach;
        return new Slot(
                number++, start, secondsAt(start), ticksEach == 0 ? periodTicks / ticksPerSecond : secondsAt(tick));
    }

    private void startWithoutTimeline(Place place, OptionalInt listed, long duration) {
        tick = firstTick;
        if (duration > 0) {
            startRun(
                    place,
                    listed.isPresent() ? listed.getAsInt() : countWithin(place, periodTicks, duration),
                    duration);
        } else if (listed.orElse(1) == 1) {
            leftInRun = 1;
        } else {
            throw place.fault("several segments need a duration or a SegmentTimeline");
        }
    }

    private void readRun(int index) {
        XmlElement run = runs.get(index);
        long duration = run.number("d", 1).orElseThrow(() -> run.place().fault("an S element needs a d"));
        long repeats = run.number("r", -1).orElse(0);
        tick = run.number("t", 0).orElse(tick);
        number = run.number("n", 0).orElse(number);
        OptionalLong next = index + 1 < runs.size() ? runs.get(index + 1).number("t", 0) : OptionalLong.empty();
        double room = next.isPresent() ? (double) (next.getAsLong() - tick) : periodTicks - (double) (tick - firstTick);
        startRun(run.place(), repeats >= 0 ? repeats + 1 : countWithin(run.place(), room, duration), duration);
    }

    private long countWithin(Place place, double ticks, long duration) {
        if (Double.isInfinite(ticks) && addressing.having("endNumber").isEmpty()) {
            throw place.fault("the segments have no end: neither the Period nor the MPD gives a duration");
        }
        return (long) Math.ceil(ticks / (double) duration - SLIVER);
    }

    private void startRun(Place place, long wanted, long duration) {
        long count = Math.max(0, Math.min(wanted, lastNumber + 1 - number));
        // An empty run counts too, or every representation could read a million of them for nothing.
        budget.countSegments(place, Math.max(1, count));
        if ((double) tick + (double) count * (double) duration >= (double) Long.MAX_VALUE / 2) {
            throw place.fault("the segments' times pass 2^62");
        }
        leftInRun = count;
        ticksEach = duration;
    }

    private double secondsAt(long mediaTick) {
        return (double) (mediaTick - firstTick) / ticksPerSecond;
    }
}
