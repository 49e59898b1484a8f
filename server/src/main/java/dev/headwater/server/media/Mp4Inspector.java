package dev.headwater.server.media;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.headwater.server.media.Inspection.Span;
import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Times an MP4 or MOV file from its sample tables. The file is one track of the title, as players read it whole. */
final class Mp4Inspector {
    private static final Set<String> OPENING_BOXES =
            Set.of("ftyp", "styp", "moov", "moof", "mdat", "free", "skip", "wide");

    private final MediaFiles files;
    private final String path;
    private final long length;
    private final SampleTimes times;

    Mp4Inspector(MediaFiles files, String path, long length) {
        this.files = files;
        this.path = path;
        this.length = length;
        this.times = new SampleTimes(path, length);
    }

    static boolean recognises(ByteBuffer start) {
        return start.remaining() >= 8
                && OPENING_BOXES.contains(ISO_8859_1.decode(start.slice(4, 4)).toString());
    }

    Inspection inspect() throws IOException {
        try {
            List<Span> spans = new ArrayList<>(List.of(walk()));
            spans.addAll(times.spans());
            return new Inspection(
                    path,
                    times.endMillis(),
                    List.of(new Inspection.Track(path, spans)),
                    Set.of(path),
                    Set.of(),
                    List.of());
        } catch (FormatException e) {
            throw new FormatException(path + " is not a whole MP4 file: " + e.getMessage(), e);
        } catch (BufferUnderflowException e) {
            throw new FormatException(path + " is not a whole MP4 file: a box is shorter than its contents", e);
        }
    }

    /** Passes every sample, and returns where the index lies. */
    private Span walk() throws IOException {
        Span index = null;
        Fragments fragments = null;
        long offset = 0;
        for (int boxes = 0; length - offset >= 8; boxes++) {
            if (boxes > Limits.MAX_SEGMENTS) {
                throw new FormatException("it has more than " + Limits.MAX_SEGMENTS + " top-level boxes");
            }
            long room = length - offset;
            Box.Header header =
                    Box.Header.read(files.read(path, offset, (int) Math.min(room, Box.LONGEST_HEADER)), room);
            if (header.type().equals("moov") && index == null) {
                index = new Span(path, offset, header.totalLength(), Span.SETUP);
                fragments = walkMovie(load(header, offset));
            } else if (header.type().equals("moof") && fragments != null) {
                fragments.walk(load(header, offset), offset);
            }
            offset += header.totalLength();
        }
        if (index == null) {
            throw new FormatException("it has no 'moov' box, so it is cut off or is one segment of a stream");
        }
        if (times.isEmpty()) {
            throw new FormatException("it has no samples to play");
        }
        return index;
    }

    private Fragments walkMovie(Box moov) {
        Map<Long, SampleTimes.Cursor> cursors = new HashMap<>();
        for (Box trak : moov.children("trak")) {
            Box mdia = trak.child("mdia");
            SampleTimes.Cursor cursor = times.cursor(fieldAfterDates(mdia.child("mdhd")));
            cursors.put(fieldAfterDates(trak.child("tkhd")), cursor);
            new SampleTable(mdia.child("minf").child("stbl")).walk(cursor);
        }
        return new Fragments(moov, cursors);
    }

    /** A track's id in 'tkhd' and its timescale in 'mdhd' both follow two dates, whose width goes by the version. */
    private static long fieldAfterDates(Box header) {
        return header.skip(header.version() == 1 ? 16 : 8).u32();
    }

    private Box load(Box.Header header, long offset) throws IOException {
        if (header.totalLength() > Limits.MAX_MP4_INDEX_BYTES) {
            throw new FormatException("its '" + header.type() + "' box is larger than the limit of 64 MiB");
        }
        return new Box(
                header.type(),
                files.read(path, offset + header.headerLength(), (int) header.totalLength() - header.headerLength()));
    }
}
