package dev.headwater.server.media.internal.mp4;

import dev.headwater.swarm.format.FormatException;
import java.util.HashMap;
import java.util.Map;

/** Walks the samples of a fragmented MP4, whose 'moov' lists few or none and leaves the rest to 'moof' boxes. */
final class FragmentReader {
    private static final int HAS_BASE_OFFSET = 0x1;
    private static final int HAS_DESCRIPTION = 0x2;
    private static final int HAS_DEFAULT_DURATION = 0x8;
    private static final int HAS_DEFAULT_SIZE = 0x10;
    private static final int BASE_IS_MOOF = 0x20000;

    private static final int HAS_DATA_OFFSET = 0x1;
    private static final int HAS_FIRST_FLAGS = 0x4;
    private static final int HAS_DURATIONS = 0x100;
    private static final int HAS_SIZES = 0x200;
    private static final int OTHER_SAMPLE_FIELDS = 0x400 | 0x800;

    private final Map<Long, SampleTimes.Cursor> cursors;
    private final Map<Long, Defaults> defaults = new HashMap<>();
    /**
     * Each track's first timestamp. A recording that was cut from a live stream need not start at 0, but the title
     * does.
     */
    private final Map<Long, Long> firstTicks = new HashMap<>();

    /** Where the samples of the track before this one end, within the fragment that is being walked. */
    private long previousEnd;

    FragmentReader(Box moov, Map<Long, SampleTimes.Cursor> cursorsByTrack) {
        this.cursors = cursorsByTrack;
        moov.find("mvex").ifPresent(mvex -> mvex.forEachChild("trex", this::readDefaults));
    }

    private void readDefaults(Box trex) {
        long track = trex.skip(4).u32();
        if (cursors.containsKey(track)) {
            defaults.put(track, new Defaults(trex.skip(4).u32(), trex.u32()));
        }
    }

    void walk(Box moof, long moofOffset) {
        previousEnd = moofOffset;
        moof.forEachChild("traf", traf -> walkTrack(traf, moofOffset));
    }

    private void walkTrack(Box traf, long moofOffset) {
        Box tfhd = traf.child("tfhd");
        int flags = tfhd.flags();
        long track = tfhd.u32();
        SampleTimes.Cursor cursor = cursors.get(track);
        if (cursor == null) {
            throw new FormatException("a fragment belongs to track " + track + ", which its 'moov' box lacks");
        }
        long impliedBase = has(flags, BASE_IS_MOOF) ? moofOffset : previousEnd;
        long base = has(flags, HAS_BASE_OFFSET) ? tfhd.u64() : impliedBase;
        tfhd.skip(has(flags, HAS_DESCRIPTION) ? 4 : 0);
        Defaults ofTrack = defaults.getOrDefault(track, new Defaults(0, 0));
        Defaults ofFragment = new Defaults(
                has(flags, HAS_DEFAULT_DURATION) ? tfhd.u32() : ofTrack.ticks(),
                has(flags, HAS_DEFAULT_SIZE) ? tfhd.u32() : ofTrack.size());
        traf.find("tfdt").ifPresent(tfdt -> setClock(cursor, track, tfdt));
        cursor.moveTo(base);
        traf.forEachChild("trun", trun -> walkRun(trun, cursor, base, ofFragment));
        previousEnd = cursor.offset();
    }

    private void setClock(SampleTimes.Cursor cursor, long track, Box tfdt) {
        long ticks = tfdt.version() == 1 ? tfdt.u64() : tfdt.u32();
        cursor.setClock(ticks - firstTicks.computeIfAbsent(track, unused -> ticks - cursor.clock()));
    }

    private static void walkRun(Box trun, SampleTimes.Cursor cursor, long base, Defaults defaults) {
        int flags = trun.flags();
        long samples = trun.u32();
        if (has(flags, HAS_DATA_OFFSET)) {
            cursor.moveTo(base + trun.s32());
        }
        trun.skip(has(flags, HAS_FIRST_FLAGS) ? 4 : 0);
        if (!has(flags, HAS_DURATIONS | HAS_SIZES)) {
            cursor.advance(samples, defaults.size(), defaults.ticks());
            return;
        }
        for (long sample = 0; sample < samples; sample++) {
            long ticks = has(flags, HAS_DURATIONS) ? trun.u32() : defaults.ticks();
            cursor.advance(1, has(flags, HAS_SIZES) ? trun.u32() : defaults.size(), ticks);
            trun.skip(4 * Integer.bitCount(flags & OTHER_SAMPLE_FIELDS));
        }
    }

    private static boolean has(int flags, int anyOf) {
        return (flags & anyOf) != 0;
    }

    private record Defaults(long ticks, long size) {}
}
