package dev.headwater.swarm.tracker;

import java.nio.ByteBuffer;
import java.nio.LongBuffer;

/**
 * Does the work of {@code System.arraycopy} through buffers, because the core may not use {@code System}, which also
 * has the clock and I/O.
 */
final class ArrayCopies {
    private ArrayCopies() {}

    static void copy(byte[] from, int start, byte[] to, int at, int length) {
        ByteBuffer.wrap(to, at, length).put(from, start, length);
    }

    static void copy(long[] from, int start, long[] to, int at, int length) {
        LongBuffer.wrap(to, at, length).put(from, start, length);
    }
}
