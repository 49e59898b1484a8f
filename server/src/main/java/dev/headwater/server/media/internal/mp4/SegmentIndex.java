package dev.headwater.server.media.internal.mp4;

import dev.headwater.server.media.Limits;
import dev.headwater.server.media.MediaFiles;
import dev.headwater.server.media.internal.format.FileIndex;
import dev.headwater.server.media.internal.format.FileIndex.Subsegment;
import dev.headwater.server.media.internal.format.ParseLimits;
import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads the 'sidx' boxes of an MP4 file (ISO/IEC 14496-12, 8.16.3). An index that names further indexes needs no
 * following: they are all top-level boxes, and the walk comes to each in turn.
 */
final class SegmentIndex {
    private static final long REFERS_TO_SIDX = 1L << 31;

    private final List<Subsegment> subsegments = new ArrayList<>();
    private long stream = -1;
    private double endSeconds;

    private SegmentIndex() {}

    /** Reads the index, which has no subsegments if the file has no 'sidx' box. */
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
        // Audio and video in one file each have an index over the same bytes, so only the first stream's is read.
        stream = stream < 0 ? indexed : stream;
        for (int left = indexed == stream ? sidx.skip(2).u16() : 0; left > 0; left--) {
            long reference = sidx.u32();
            long length = reference & ~REFERS_TO_SIDX;
            if ((reference & REFERS_TO_SIDX) == 0) {
                subsegments.add(new Subsegment(offset, length, ticks / ticksPerSecond));
            }
            offset += length;
            ticks += (double) sidx.u32();
            sidx.skip(4);
            endSeconds = Math.max(endSeconds, ticks / ticksPerSecond);
        }
        if (subsegments.size() > ParseLimits.MAX_SUBSEGMENTS) {
            throw new FormatException(
                    "it lists more than the limit of " + ParseLimits.MAX_SUBSEGMENTS + " subsegments");
        }
    }
}
