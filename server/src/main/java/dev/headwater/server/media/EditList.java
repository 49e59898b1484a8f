package dev.headwater.server.media;

import dev.headwater.swarm.format.FormatException;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Which stretches of an MP4 track are shown, and when (ISO/IEC 14496-12, 8.6.6). A cut made without encoding again
 * keeps samples that never play, and sound that starts late has a blank before it. All times are in seconds.
 */
final class EditList {
    /** Samples this long before an edit may be needed to decode its first picture. */
    private static final double LEAD_IN_SECONDS = 10;

    private static final Edit WHOLE = new Edit(0, 0, Double.POSITIVE_INFINITY);

    /** By where they end in the media. One that goes back over what an earlier one has passed is left out. */
    private final NavigableMap<Double, Edit> edits = new TreeMap<>();

    private double endSeconds;

    private record Edit(double shownAt, double mediaStart, double length) {
        double mediaEnd() {
            return mediaStart + length;
        }
    }

    private EditList() {}

    /**
     * In a fragmented file the list is written before the length is known, so its last edit runs to the end.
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
                    throw new FormatException("it has more than the limit of " + Limits.MAX_EDITS + " edits");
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

    /** A start below 0 marks a blank. */
    private void add(double mediaStart, double length) {
        Edit edit = new Edit(endSeconds, mediaStart, length);
        if (mediaStart >= 0 && (edits.isEmpty() || edit.mediaEnd() > edits.lastKey())) {
            edits.put(edit.mediaEnd(), edit);
        }
        endSeconds += length;
    }

    /** When the sample at a moment of the media is needed; NaN if never. */
    double neededAt(double mediaSeconds) {
        Map.Entry<Double, Edit> next = edits.higherEntry(mediaSeconds);
        if (next == null || mediaSeconds < next.getValue().mediaStart() - LEAD_IN_SECONDS) {
            return Double.NaN;
        }
        return next.getValue().shownAt()
                + Math.max(0, mediaSeconds - next.getValue().mediaStart());
    }

    /** How long the track lasts at least, given that its media reaches so far. */
    double lengthWith(double mediaSeconds) {
        if (Double.isFinite(endSeconds)) {
            return endSeconds;
        }
        Edit last = edits.lastEntry().getValue();
        return last.shownAt() + Math.max(0, mediaSeconds - last.mediaStart());
    }
}
