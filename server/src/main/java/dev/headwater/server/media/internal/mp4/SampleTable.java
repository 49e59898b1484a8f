package dev.headwater.server.media.internal.mp4;

import dev.headwater.swarm.format.FormatException;

/** Walks one track's samples through the four tables of its 'stbl' box, without unpacking any of them. */
final class SampleTable {
    private final Box chunkOffsets;
    private final boolean wideOffsets;
    private final Box chunkRuns;
    private final Box sizes;
    private final Box durations;
    private final long commonSize;
    /** The width of a sample size: 32 in 'stsz', and 4, 8 or 16 in the compact table 'stz2'. */
    private final int bitsPerSize;

    private long samplesLeft;
    private long durationRunsLeft;
    private long samplesInDurationRun;
    private long ticksEach;
    private int spareNibble = -1;

    SampleTable(Box stbl) {
        wideOffsets = stbl.find("co64").isPresent();
        chunkOffsets = stbl.child(wideOffsets ? "co64" : "stco").skip(4);
        chunkRuns = stbl.child("stsc").skip(4);
        durations = stbl.child("stts").skip(4);
        durationRunsLeft = durations.u32();
        boolean compact = stbl.find("stz2").isPresent();
        sizes = stbl.child(compact ? "stz2" : "stsz").skip(4);
        long field = sizes.u32();
        commonSize = compact ? 0 : field;
        bitsPerSize = compact ? (int) (field & 0xff) : Integer.SIZE;
        samplesLeft = sizes.u32();
    }

    void walk(SampleTimes.Cursor cursor) {
        long chunks = chunkOffsets.u32();
        long runsLeft = chunkRuns.u32();
        long nextRunAt = runsLeft > 0 ? chunkRuns.u32() : Long.MAX_VALUE;
        long samplesPerChunk = 0;
        for (long chunk = 1; chunk <= chunks; chunk++) {
            while (nextRunAt <= chunk) {
                samplesPerChunk = chunkRuns.u32();
                chunkRuns.skip(4);
                nextRunAt = --runsLeft > 0 ? chunkRuns.u32() : Long.MAX_VALUE;
            }
            cursor.moveTo(wideOffsets ? chunkOffsets.u64() : chunkOffsets.u32());
            walkChunk(cursor, Math.min(samplesPerChunk, samplesLeft));
        }
    }

    private void walkChunk(SampleTimes.Cursor cursor, long samples) {
        samplesLeft -= samples;
        long left = samples;
        while (left > 0) {
            while (samplesInDurationRun == 0) {
                // Some muxers leave the last samples out of the table; players give them the duration before.
                boolean listed = durationRunsLeft-- > 0;
                samplesInDurationRun = listed ? durations.u32() : Long.MAX_VALUE;
                ticksEach = listed ? Math.max(0, durations.s32()) : ticksEach;
            }
            long batch = commonSize == 0 ? 1 : Math.min(left, samplesInDurationRun);
            cursor.advance(batch, commonSize == 0 ? nextSize() : commonSize, ticksEach);
            left -= batch;
            samplesInDurationRun -= batch;
        }
    }

    private long nextSize() {
        return switch (bitsPerSize) {
            case 32 -> sizes.u32();
            case 16 -> sizes.u16();
            case 8 -> sizes.u8();
            case 4 -> nextNibble();
            default -> throw new FormatException("its sample sizes have " + bitsPerSize + " bits each");
        };
    }

    private int nextNibble() {
        int nibble = spareNibble;
        spareNibble = -1;
        if (nibble < 0) {
            int pair = sizes.u8();
            nibble = pair >> 4;
            spareNibble = pair & 15;
        }
        return nibble;
    }
}
