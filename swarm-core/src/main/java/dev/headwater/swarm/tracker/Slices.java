package dev.headwater.swarm.tracker;

import java.nio.ByteBuffer;
import java.nio.LongBuffer;

/** Copies within and between arrays, through buffers, since the core stays clear of {@code System}. */
final class Slices {
    private Slices() {}

    static void copy(byte[] from, int start, byte[] to, int at, int length) {
        ByteBuffer.wrap(to, at, length).put(from, start, length);
    }

    static void copy(long[] from, int start, long[] to, int at, int length) {
        LongBuffer.wrap(to, at, length).put(from, start, length);
    }
}
