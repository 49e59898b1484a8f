package dev.headwater.server.media.internal.mp4;

import dev.headwater.server.media.Inspection.Span;
import dev.headwater.server.media.Limits;
import dev.headwater.server.media.internal.format.ParseLimits;
import dev.headwater.swarm.format.FormatException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Records, for each fixed-size block of an MP4 file, the earliest time at which one of its samples plays. A block is as
 * long as the shortest piece that the file can get, so memory grows with the number of pieces and not with the millions
 * of samples.
 */
final class SampleTimes {
    private static final int UNSEEN = Integer.MAX_VALUE;
    /** Marks a block whose samples are all removed by the edit list. */
    private static final int UNPLAYED = UNSEEN - 1;

    private final String path;
    private final long fileLength;
    private final int blockLength;
    private final int[] earliestMillis;
    private long sampleBytes;
    private int endMillis;

    SampleTimes(String path, long fileLength) {
        this.path = path;
        this.fileLength = fileLength;
        this.blockLength = Limits.pieceLengthFor(fileLength);
        this.earliestMillis = new int[(int) ((fileLength - 1) / blockLength + 1)];
        Arrays.fill(earliestMillis, UNSEEN);
    }

    /** One MP4 track's position in the file and on its own clock. Both advance with each sample. */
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

        /**
         * Advances over consecutive samples of equal size and duration. They are handled in batches, because
         * uncompressed audio has thousands a second.
         */
        void advance(long count, long size, long ticksEach) {
            long batch = size == 0 ? count : Math.max(1, blockLength / size);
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
        return ParseLimits.checkedMillis(seconds, "its samples run too long");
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
        for (long block = offset / blockLength; length > 0 && block * blockLength < offset + length; block++) {
            earliestMillis[(int) block] = Math.min(earliestMillis[(int) block], millis);
        }
    }

    boolean isEmpty() {
        return sampleBytes == 0;
    }

    int endMillis() {
        return endMillis;
    }

    /**
     * Returns spans that cover every block that plays. A block without samples gets the time of the one before it,
     * because a player reads straight through it.
     */
    List<Span> spans() {
        List<Span> spans = new ArrayList<>();
        int millis = 0;
        for (int block = 0; block < earliestMillis.length; block++) {
            millis = earliestMillis[block] == UNSEEN ? millis : earliestMillis[block];
            long offset = (long) block * blockLength;
            if (millis != UNPLAYED) {
                spans.add(new Span(
                        path, offset, Math.min(blockLength, fileLength - offset), Math.min(millis, endMillis)));
            }
        }
        return spans;
    }
}
