package dev.headwater.server.media;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;

/** Works out the numbers and times of a representation's segments, from a SegmentTimeline or from one duration. */
final class SegmentTimes {
    /** A period's length is a decimal that was rounded, so a sliver past a whole number of segments is none. */
    private static final double SLIVER = 1e-6;

    private final Addressing addressing;
    private final Findings findings;
    private final double ticksPerSecond;
    private final long firstTick;
    private final double periodTicks;
    private final long lastNumber;
    private final List<Slot> slots = new ArrayList<>();
    private long number;
    private long tick;

    /** One segment. Its seconds count from the period's start, and {@code tick} is on the media's clock. */
    record Slot(long number, long tick, double fromSeconds, double toSeconds) {}

    SegmentTimes(Addressing addressing, DashPeriod period, Findings findings) {
        this.addressing = addressing;
        this.findings = findings;
        this.ticksPerSecond = addressing.ticksPerSecond();
        this.firstTick = addressing.firstTick();
        this.periodTicks = period.lengthSeconds() * ticksPerSecond;
        this.number = addressing.number("startNumber", 0, 1);
        this.lastNumber = addressing.number("endNumber", 0, Long.MAX_VALUE - 1);
    }

    /** {@code listed} is how many segments a SegmentList names; empty for a template, which fills the period. */
    List<Slot> slots(Place place, OptionalInt listed) {
        List<XmlElement> timelines = addressing.children("SegmentTimeline");
        long duration = addressing.number("duration", 1, 0);
        if (!timelines.isEmpty()) {
            readTimeline(timelines.get(0).children("S"));
        } else if (duration > 0) {
            tick = firstTick;
            add(place, listed.isPresent() ? listed.getAsInt() : countWithin(place, periodTicks, duration), duration);
        } else if (listed.orElse(1) == 1) {
            slots.add(new Slot(number, firstTick, 0, periodTicks / ticksPerSecond));
        } else {
            throw place.fault("several segments need a duration or a SegmentTimeline");
        }
        return slots;
    }

    private void readTimeline(List<XmlElement> runs) {
        for (int index = 0; index < runs.size(); index++) {
            XmlElement run = runs.get(index);
            long duration = run.number("d", 1).orElseThrow(() -> run.place().fault("an S element needs a d"));
            long repeats = run.number("r", -1).orElse(0);
            tick = run.number("t", 0).orElse(tick);
            number = run.number("n", 0).orElse(number);
            OptionalLong next = index + 1 < runs.size() ? runs.get(index + 1).number("t", 0) : OptionalLong.empty();
            double room =
                    next.isPresent() ? (double) (next.getAsLong() - tick) : periodTicks - (double) (tick - firstTick);
            add(run.place(), repeats >= 0 ? repeats + 1 : countWithin(run.place(), room, duration), duration);
        }
    }

    private long countWithin(Place place, double ticks, long duration) {
        if (Double.isInfinite(ticks) && addressing.having("endNumber").isEmpty()) {
            throw place.fault("the segments have no end: neither the Period nor the MPD gives a duration");
        }
        return (long) Math.ceil(ticks / (double) duration - SLIVER);
    }

    private void add(Place place, long wanted, long duration) {
        long count = Math.max(0, Math.min(wanted, lastNumber + 1 - number));
        findings.countSegments(place, count);
        if ((double) tick + (double) count * (double) duration >= (double) Long.MAX_VALUE / 2) {
            throw place.fault("the segments' times pass 2^62");
        }
        for (long left = count; left > 0; left--) {
            slots.add(new Slot(number++, tick, secondsAt(tick), secondsAt(tick + duration)));
            tick += duration;
        }
    }

    private double secondsAt(long mediaTick) {
        return (double) (mediaTick - firstTick) / ticksPerSecond;
    }
}
