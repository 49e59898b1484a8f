package dev.headwater.server.media.internal.mp4;

import dev.headwater.server.media.internal.format.ParseLimits;
import dev.headwater.swarm.format.FormatException;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Says which ranges of an MP4 track are shown, and when (ISO/IEC 14496-12, 8.6.6). For example, a file that was trimmed
 * without re-encoding keeps samples that never play, and audio that starts late has an empty edit before it. All times
 * are in seconds.
 */
final class EditList {
    /** Samples this long before an edit may be needed to decode its first picture. */
    private static final double LEAD_IN_SECONDS = 10;

    private static final Edit WHOLE = new Edit(0, 0, Double.POSITIVE_INFINITY);

    /** The edits, keyed by the media time at which they end. An edit that only repeats earlier media is left out. */
    private final NavigableMap<Double, Edit> edits = new TreeMap<>();

    private double endSeconds;

    private record Edit(double shownAt, double mediaStart, double length) {
        double mediaEnd() {
            return mediaStart + length;
        }
    }

    private EditList() {}

    /**
     * Reads a track's edit list. In a fragmented file the list is written before the duration is known, so its last
     * edit runs to the end of the media.
     *
     * @param room how many more edits the file may have
     */
    static EditList of(Box trak, long movieTicksPerSecond, long mediaTicksPerSecond, boolean fragmented, int room) {
        EditList list = new EditList();
        Optional<Box> table = trak.find("edts").flatMap(edts -> edts.find("elst"));
        if (table.isPresent() && movieTicksPerSecond > 0) {
            Box elst = table.get();
            boolean wide = elst.version() == 1;
            for (long left = elst.u32(); left > 0; left--) {
                double length = (double) (wide ? elst.u64() : elst.u32()) / (double) movieTicksPerSecond;
                long mediaTicks = wide ? elst.s64() : elst.s32();
                elst.skip(4);
                boolean isOpen = left == 1 && mediaTicks >= 0 && (length == 0 || fragmented);
                list.add(
                        (double) mediaTicks / (double) mediaTicksPerSecond, isOpen ? Double.POSITIVE_INFINITY : length);
                if (list.size() > room) {
                    throw new FormatException("it has more than the limit of " + ParseLimits.MAX_EDITS + " edits");
                }
            }
        }
        if (list.edits.isEmpty()) {
            list.edits.put(WHOLE.mediaEnd(), WHOLE);
            list.endSeconds = WHOLE.length();
        }
        return list;
    }

    int size() {
        return edits.size();
    }

    /** Appends an edit. A negative start marks an empty edit, during which nothing is shown. */
    private void add(double mediaStart, double length) {
        Edit edit = new Edit(endSeconds, mediaStart, length);
        if (mediaStart >= 0 && (edits.isEmpty() || edit.mediaEnd() > edits.lastKey())) {
            edits.put(edit.mediaEnd(), edit);
        }
        endSeconds += length;
    }

    /** Returns the playback time at which the sample with this media time is needed, or NaN if it never is. */
    double neededAt(double mediaSeconds) {
        Map.Entry<Double, Edit> next = edits.higherEntry(mediaSeconds);
        if (next == null || mediaSeconds < next.getValue().mediaStart() - LEAD_IN_SECONDS) {
            return Double.NaN;
        }
        return next.getValue().shownAt()
                + Math.max(0, mediaSeconds - next.getValue().mediaStart());
    }

    /** Returns the track's duration, given that its media runs until {@code mediaSeconds}. */
    double lengthWith(double mediaSeconds) {
        if (Double.isFinite(endSeconds)) {
            return endSeconds;
        }
        Edit last = edits.lastEntry().getValue();
        return last.shownAt() + Math.max(0, mediaSeconds - last.mediaStart());
    }
}
