package dev.headwater.server.media.internal.webm;

import dev.headwater.server.media.Limits;
import dev.headwater.server.media.MediaFiles;
import dev.headwater.server.media.internal.format.FileIndex;
import dev.headwater.server.media.internal.format.FileIndex.Subsegment;
import dev.headwater.server.media.internal.format.ParseLimits;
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
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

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

    private static final int MAX_HEADER_BYTES = 12;
    private static final long DEFAULT_NANOS_PER_TICK = 1_000_000;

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

    /** Reads the index, which has no subsegments if the file has no cues. */
    static FileIndex read(MediaFiles files, String path) throws IOException {
        try {
            return new WebmCues(files, path).read();
        } catch (BufferUnderflowException e) {
            throw new FormatException(path + " is not a whole WebM file: an element is cut off or malformed", e);
        }
    }

    private FileIndex read() throws IOException {
        Element segment = elementAt(elementAt(0).end());
        long nanosPerTick = DEFAULT_NANOS_PER_TICK;
        long offset = segment.offset();
        for (int seen = 0; segment.id() == SEGMENT && offset < length && seen < Limits.MAX_SEGMENTS; seen++) {
            Element element = elementAt(offset);
            if (element.id() == INFO) {
                nanosPerTick = number(load(element), TIMESTAMP_SCALE).orElse(DEFAULT_NANOS_PER_TICK);
            } else if (element.id() == CUES) {
                return index(load(element), segment.offset(), (double) nanosPerTick / 1e9);
            }
            offset = element.end();
        }
        return FileIndex.NONE;
    }

    /** Builds the index. Each subsegment runs from one cluster that has a cue to the next. */
    private FileIndex index(ByteBuffer cues, long segmentOffset, double secondsPerTick) {
        NavigableMap<Long, Double> starts = new TreeMap<>();
        forEachChild(cues, CUE_POINT, point -> {
            double seconds = (double) number(point, CUE_TIME).orElse(0) * secondsPerTick;
            forEachChild(point, CUE_TRACK_POSITIONS, positions -> {
                long position = number(positions, CUE_CLUSTER_POSITION).orElse(0);
                if (position >= length - segmentOffset) {
                    throw new BufferUnderflowException();
                }
                starts.putIfAbsent(segmentOffset + position, seconds);
                if (starts.size() > ParseLimits.MAX_SUBSEGMENTS) {
                    throw new FormatException(
                            path + " has cues for more than the limit of " + ParseLimits.MAX_SUBSEGMENTS + " clusters");
                }
            });
        });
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
        ByteBuffer header = files.read(path, offset, (int) Math.min(MAX_HEADER_BYTES, length - offset));
        long id = readVint(header, true);
        long size = readVint(header, false);
        return new Element(id, offset + header.position(), size);
    }

    private ByteBuffer load(Element element) throws IOException {
        if (element.end() > length) {
            throw new BufferUnderflowException();
        }
        if (element.length() > Limits.MAX_PLAYLIST_BYTES) {
            throw new FormatException(path + " has a Cues or Info element larger than the limit of 16 MiB");
        }
        return files.read(path, element.offset(), (int) element.length());
    }

    private static void forEachChild(ByteBuffer parent, int wanted, Consumer<ByteBuffer> visitor) {
        ByteBuffer rest = parent.duplicate();
        for (ByteBuffer child = nextChild(rest, wanted); child != null; child = nextChild(rest, wanted)) {
            visitor.accept(child);
        }
    }

    /** Consumes elements up to the next with an id, and returns its content, or null if there is none. */
    private static @Nullable ByteBuffer nextChild(ByteBuffer rest, int wanted) {
        while (rest.hasRemaining()) {
            long id = readVint(rest, true);
            long size = readVint(rest, false);
            if (size > rest.remaining()) {
                throw new BufferUnderflowException();
            }
            int start = rest.position();
            rest.position(start + (int) size);
            if (id == wanted) {
                return rest.slice(start, (int) size);
            }
        }
        return null;
    }

    private static OptionalLong number(ByteBuffer parent, int wanted) {
        ByteBuffer content = nextChild(parent.duplicate(), wanted);
        return content == null
                ? OptionalLong.empty()
                : OptionalLong.of(append(0, content, content.remaining()) & Long.MAX_VALUE);
    }

    /**
     * Reads a variable-length integer. The zeros before the first 1 bit tell how many more bytes follow. That marker
     * bit is part of an id, but not of a size.
     */
    private static long readVint(ByteBuffer from, boolean isId) {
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
