package dev.headwater.server.media;

import dev.headwater.server.media.FileIndex.Subsegment;
import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.TreeMap;

/** Reads the Cues of a WebM file (RFC 8794 and RFC 9559), which DASH uses as MP4 uses its 'sidx'. */
final class WebmCues {
    private static final int EBML = 0x1A45DFA3;
    private static final int SEGMENT = 0x18538067;
    private static final int INFO = 0x1549A966;
    private static final int TIMESTAMP_SCALE = 0x2AD7B1;
    private static final int CUES = 0x1C53BB6B;
    private static final int CUE_POINT = 0xBB;
    private static final int CUE_TIME = 0xB3;
    private static final int CUE_TRACK_POSITIONS = 0xB7;
    private static final int CUE_CLUSTER_POSITION = 0xF1;

    private static final int LONGEST_HEADER = 12;
    private static final long USUAL_NANOS_PER_TICK = 1_000_000;

    private final MediaFiles files;
    private final String path;
    private final long length;

    /** An element's id, and where its content lies in the file. */
    private record Element(long id, long offset, long length) {
        long end() {
            return offset + length;
        }
    }

    private WebmCues(MediaFiles files, String path) {
        this.files = files;
        this.path = path;
        this.length = files.lengthOf(path).orElseThrow();
    }

    static boolean recognises(ByteBuffer start) {
        return start.remaining() >= 4 && start.getInt(0) == EBML;
    }

    /** Has no subsegments if the file has no cues. */
    static FileIndex read(MediaFiles files, String path) throws IOException {
        try {
            return new WebmCues(files, path).read();
        } catch (BufferUnderflowException e) {
            throw new FormatException(path + " is not a whole WebM file: an element is cut off or malformed", e);
        }
    }

    private FileIndex read() throws IOException {
        Element segment = elementAt(elementAt(0).end());
        long nanosPerTick = USUAL_NANOS_PER_TICK;
        long offset = segment.offset();
        for (int seen = 0; segment.id() == SEGMENT && offset < length && seen < Limits.MAX_SEGMENTS; seen++) {
            Element element = elementAt(offset);
            if (element.id() == INFO) {
                nanosPerTick = number(load(element), TIMESTAMP_SCALE).orElse(USUAL_NANOS_PER_TICK);
            } else if (element.id() == CUES) {
                return index(load(element), segment.offset(), (double) nanosPerTick / 1e9);
            }
            offset = element.end();
        }
        return FileIndex.NONE;
    }

    /** A cluster reaches to the next that has a cue. */
    private FileIndex index(ByteBuffer cues, long segmentOffset, double secondsPerTick) {
        NavigableMap<Long, Double> starts = new TreeMap<>();
        for (ByteBuffer point : children(cues, CUE_POINT)) {
            double seconds = (double) number(point, CUE_TIME).orElse(0) * secondsPerTick;
            for (ByteBuffer positions : children(point, CUE_TRACK_POSITIONS)) {
                long position = number(positions, CUE_CLUSTER_POSITION).orElse(0);
                if (position >= length - segmentOffset) {
                    throw new BufferUnderflowException();
                }
                starts.putIfAbsent(segmentOffset + position, seconds);
            }
        }
        List<Subsegment> clusters = new ArrayList<>();
        starts.forEach((offset, seconds) -> clusters.add(new Subsegment(
                offset, Objects.requireNonNullElse(starts.higherKey(offset), length) - offset, seconds)));
        // The cues do not say when the last cluster ends.
        return new FileIndex(clusters, Double.POSITIVE_INFINITY);
    }

    private Element elementAt(long offset) throws IOException {
        if (offset >= length) {
            throw new BufferUnderflowException();
        }
        ByteBuffer header = files.read(path, offset, (int) Math.min(LONGEST_HEADER, length - offset));
        long id = variableNumber(header, true);
        long size = variableNumber(header, false);
        return new Element(id, offset + header.position(), size);
    }

    private ByteBuffer load(Element element) throws IOException {
        if (element.end() > length || element.length() > Limits.MAX_PLAYLIST_BYTES) {
            throw new BufferUnderflowException();
        }
        return files.read(path, element.offset(), (int) element.length());
    }

    private static List<ByteBuffer> children(ByteBuffer parent, int wanted) {
        List<ByteBuffer> found = new ArrayList<>();
        ByteBuffer rest = parent.duplicate();
        while (rest.hasRemaining() && found.size() < Limits.MAX_SEGMENTS) {
            long id = variableNumber(rest, true);
            long size = variableNumber(rest, false);
            if (size > rest.remaining()) {
                throw new BufferUnderflowException();
            }
            if (id == wanted) {
                found.add(rest.slice(rest.position(), (int) size));
            }
            rest.position(rest.position() + (int) size);
        }
        return found;
    }

    private static OptionalLong number(ByteBuffer parent, int wanted) {
        return children(parent, wanted).stream()
                .mapToLong(content -> append(0, content, content.remaining()) & Long.MAX_VALUE)
                .findFirst();
    }

    /** The zeros before the first 1 bit tell how many more bytes follow. An id keeps that bit, and a size does not. */
    private static long variableNumber(ByteBuffer from, boolean isId) {
        int first = Byte.toUnsignedInt(from.get());
        int more = Integer.numberOfLeadingZeros(first) - 24;
        if (more > 7) {
            throw new BufferUnderflowException();
        }
        return append(isId ? first : first - Integer.highestOneBit(first), from, more);
    }

    private static long append(long start, ByteBuffer from, int bytes) {
        long value = start;
        for (int i = 0; i < bytes; i++) {
            value = value << 8 | Byte.toUnsignedInt(from.get());
        }
        return value;
    }
}
