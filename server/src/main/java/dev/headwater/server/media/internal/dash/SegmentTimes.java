package dev.headwater.server.media.internal.dash;

import dev.headwater.server.media.internal.format.ParseBudget;
import dev.headwater.server.media.internal.format.SourceLine;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Works out the numbers and times of a representation's segments, from a SegmentTimeline or from one duration. It gives
 * them one at a time, since one line of a manifest may stand for a million.
 */
final class SegmentTimes {
    /** A period's length is a rounded decimal, so a tiny fraction past a whole number of segments is not one more. */
    private static final double ROUNDING_TOLERANCE = 1e-6;

    private final SegmentAddressing addressing;
    private final ParseBudget budget;
    private final double ticksPerSecond;
    private final long firstTick;
    private final double periodTicks;
    private final long lastNumber;
    /** The timeline's S elements, each of which is a run of segments with one duration. */
    private final List<MpdElement> runs;

    private int nextRun;
    private long leftInRun;
    /** The duration of each segment in the current run. It is 0 for a single segment that fills the period. */
    private long ticksEach;

    private long number;
    private long tick;

    /** One segment. Its seconds count from the period's start, and {@code tick} is on the media's clock. */
    record Segment(long number, long tick, double fromSeconds, double toSeconds) {}

    /** {@code listed} is how many segments a SegmentList names; empty for a template, which fills the period. */
    SegmentTimes(
            SegmentAddressing addressing, DashPeriod period, ParseBudget budget, SourceLine place, OptionalInt listed) {
        this.addressing = addressing;
        this.budget = budget;
        this.ticksPerSecond = addressing.ticksPerSecond();
        this.firstTick = addressing.firstTick();
        this.periodTicks = period.lengthSeconds() * ticksPerSecond;
        this.number = addressing.number("startNumber", 0, 1);
        this.lastNumber = addressing.number("endNumber", 0, Long.MAX_VALUE - 1);
        List<MpdElement> timelines = addressing.children("SegmentTimeline");
        long duration = addressing.number("duration", 1, 0);
        this.runs = timelines.isEmpty() ? List.of() : timelines.get(0).children("S");
        if (timelines.isEmpty()) {
            startWithoutTimeline(place, listed, duration);
        }
    }

    /** The next segment, or null after the last. */
    @Nullable
    Segment next() {
        while (leftInRun == 0 && nextRun < runs.size()) {
            readRun(nextRun++);
        }
        if (leftInRun == 0) {
            return null;
        }
        leftInRun--;
        long start = tick;
        tick += ticksEach;
        return new Segment(
                number++, start, secondsAt(start), ticksEach == 0 ? periodTicks / ticksPerSecond : secondsAt(tick));
    }

    private void startWithoutTimeline(SourceLine place, OptionalInt listed, long duration) {
        tick = firstTick;
        if (duration > 0) {
            startRun(
                    place,
                    listed.isPresent() ? listed.getAsInt() : countWithin(place, periodTicks, duration),
                    duration);
        } else if (listed.orElse(1) == 1) {
            leftInRun = 1;
        } else {
            throw place.error("several segments need a duration or a SegmentTimeline");
        }
    }

    private void readRun(int index) {
        MpdElement run = runs.get(index);
        long duration = run.number("d", 1).orElseThrow(() -> run.place().error("an S element needs a d"));
        long repeats = run.number("r", -1).orElse(0);
        tick = run.number("t", 0).orElse(tick);
        number = run.number("n", 0).orElse(number);
        OptionalLong next = index + 1 < runs.size() ? runs.get(index + 1).number("t", 0) : OptionalLong.empty();
        double room = next.isPresent() ? (double) (next.getAsLong() - tick) : periodTicks - (double) (tick - firstTick);
        startRun(run.place(), repeats >= 0 ? repeats + 1 : countWithin(run.place(), room, duration), duration);
    }

    private long countWithin(SourceLine place, double ticks, long duration) {
        if (Double.isInfinite(ticks) && addressing.having("endNumber").isEmpty()) {
            throw place.error("the segments have no end: neither the Period nor the MPD gives a duration");
        }
        return (long) Math.ceil(ticks / (double) duration - ROUNDING_TOLERANCE);
    }

    private void startRun(SourceLine place, long wanted, long duration) {
        long count = Math.max(0, Math.min(wanted, lastNumber + 1 - number));
        // An empty run counts as one segment. Otherwise every representation could read a million of them for free.
        budget.countSegments(place, Math.max(1, count));
        if ((double) tick + (double) count * (double) duration >= (double) Long.MAX_VALUE / 2) {
            throw place.error("the segments' times pass 2^62");
        }
        leftInRun = count;
        ticksEach = duration;
    }

    private double secondsAt(long mediaTick) {
        return (double) (mediaTick - firstTick) / ticksPerSecond;
    }
}
