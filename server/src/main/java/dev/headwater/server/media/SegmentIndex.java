package dev.headwater.server.media;

import dev.headwater.server.media.FileIndex.Subsegment;
import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads the 'sidx' boxes of an MP4 file (ISO/IEC 14496-12, 8.16.3). An index that names further indexes needs no
 * following: they are all top-level boxes, and the walk comes to each in turn.
 */
final class SegmentIndex {
    private static final long NAMES_AN_INDEX = 1L << 31;

    private final List<Subsegment> subsegments = new ArrayList<>();
    private long stream = -1;
    private double endSeconds;

    private SegmentIndex() {}

    /** Has no subsegments if the file has no index. */
    static FileIndex read(MediaFiles files, String path) throws IOException {
        SegmentIndex index = new SegmentIndex();
        Mp4File file = new Mp4File(files, path);
        file.walk((header, offset) -> {
            if (header.type().equals("sidx")) {
                index.add(file.load(header, offset), offset + header.totalLength());
            }
        });
        return new FileIndex(index.subsegments, index.endSeconds);
    }

    private void add(Box sidx, long anchor) {
        boolean wide = sidx.version() > 0;
        long indexed = sidx.u32();
        double ticksPerSecond = (double) sidx.u32();
        double ticks = (double) (wide ? sidx.u64() : sidx.u32());
        long offset = anchor + Math.min(wide ? sidx.u64() : sidx.u32(), Limits.MAX_BYTES);
        if (ticksPerSecond == 0) {
            throw new FormatException("its 'sidx' box has a timescale of 0");
        }
        // Sound and picture in one file have an index each, over the same bytes.
        stream = stream < 0 ? indexed : stream;
        for (int left = indexed == stream ? sidx.skip(2).u16() : 0; left > 0; left--) {
            long reference = sidx.u32();
            long length = reference & ~NAMES_AN_INDEX;
            if ((reference & NAMES_AN_INDEX) == 0) {
                subsegments.add(new Subsegment(offset, length, ticks / ticksPerSecond));
            }
            offset += length;
            ticks += (double) sidx.u32();
            sidx.skip(4);
            endSeconds = Math.max(endSeconds, ticks / ticksPerSecond);
        }
        if (subsegments.size() > Limits.MAX_SUBSEGMENTS) {
            throw new FormatException("it lists more than the limit of " + Limits.MAX_SUBSEGMENTS + " subsegments");
        }
    }
}
