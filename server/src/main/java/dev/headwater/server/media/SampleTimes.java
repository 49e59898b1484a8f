package dev.headwater.server.media;

import dev.headwater.server.media.Inspection.Span;
import dev.headwater.swarm.format.FormatException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * For each stretch of an MP4 file, the earliest moment at which one of its samples plays. A stretch is as long as the
 * file's shortest possible piece, so memory goes by the pieces and not by the millions of samples.
 */
final class SampleTimes {
    private static final int UNSEEN = Integer.MAX_VALUE;
    /** Of a stretch whose samples are all edited out. */
    private static final int UNPLAYED = UNSEEN - 1;

    private final String path;
    private final long fileLength;
    private final int stretchLength;
    private final int[] earliestMillis;
    private long sampleBytes;
    private int endMillis;

    SampleTimes(String path, long fileLength) {
        this.path = path;
        this.fileLength = fileLength;
        this.stretchLength = Limits.pieceLengthFor(fileLength);
        this.earliestMillis = new int[(int) ((fileLength - 1) / stretchLength + 1)];
        Arrays.fill(earliestMillis, UNSEEN);
    }

    /** One MP4 track's place in the file and on its own clock, which moves on with each sample. */
    final class Cursor {
        private final double ticksPerSecond;
        private final EditList edits;
        private long offset;
        private double ticks;

        private Cursor(long ticksPerSecond, EditList edits) {
            this.edits = edits;
            this.ticksPerSecond = (double) ticksPerSecond;
        }

        void moveTo(long newOffset) {
            offset = newOffset;
        }

        void setClock(long newTicks) {
            ticks = (double) newTicks;
        }

        long clock() {
            return (long) ticks;
        }

        long offset() {
            return offset;
        }

        /** Passes samples that lie one after another and are alike; uncompressed sound has thousands a second. */
        void pass(long count, long size, long ticksEach) {
            long batch = size == 0 ? count : Math.max(1, stretchLength / size);
            for (long left = count; left > 0; left -= batch) {
                long samples = Math.min(batch, left);
                double neededAt = edits.neededAt(seconds());
                mark(offset, samples * size, Double.isNaN(neededAt) ? UNPLAYED : millis(neededAt));
                offset += samples * size;
                ticks += (double) samples * ticksEach;
            }
            endMillis = Math.max(endMillis, millis(edits.lengthWith(seconds())));
        }

        private double seconds() {
            return Math.max(0, ticks) / ticksPerSecond;
        }
    }

    private static int millis(double seconds) {
        return Limits.checkedMillis(seconds, "its samples run too long");
    }

    Cursor cursor(long ticksPerSecond, EditList edits) {
        return new Cursor(ticksPerSecond, edits);
    }

    private void mark(long offset, long length, int millis) {
        if (offset < 0 || offset > fileLength - length) {
            throw new FormatException("it is cut off: it lists samples past its " + fileLength + " bytes");
        }
        sampleBytes += length;
        if (sampleBytes > 2 * fileLength) {
            throw new FormatException("it lists far more samples than it has room for");
        }
        for (long stretch = offset / stretchLength;
                length > 0 && stretch * stretchLength < offset + length;
                stretch++) {
            earliestMillis[(int) stretch] = Math.min(earliestMillis[(int) stretch], millis);
        }
    }

    boolean isEmpty() {
        return sampleBytes == 0;
    }

    int endMillis() {
        return endMillis;
    }

    /**
     * Covers all of the file that plays. A stretch without samples goes with the one before it, as a player reads
     * straight on.
     */
    List<Span> spans() {
        List<Span> spans = new ArrayList<>();
        int millis = 0;
        for (int stretch = 0; stretch < earliestMillis.length; stretch++) {
            millis = earliestMillis[stretch] == UNSEEN ? millis : earliestMillis[stretch];
            long offset = (long) stretch * stretchLength;
            if (millis != UNPLAYED) {
                spans.add(new Span(
                        path, offset, Math.min(stretchLength, fileLength - offset), Math.min(millis, endMillis)));
            }
        }
        return spans;
    }
}
