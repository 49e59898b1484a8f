package dev.headwater.server.media.internal.mp4;

import dev.headwater.server.media.Inspection;
import dev.headwater.server.media.Inspection.Span;
import dev.headwater.server.media.MediaFiles;
import dev.headwater.server.media.internal.format.InspectionBuilder;
import dev.headwater.server.media.internal.format.ParseLimits;
import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Times an MP4 or MOV file from its sample tables. The file is one track of the title, as players read it whole.
 *
 * <p>The 'moov' box may come first or last, and may be compressed. Fragmented files, 'co64', 64-bit and to-end-of-file
 * boxes, edit lists and audio-only files are all read.
 */
final class Mp4Inspector {
    private final Mp4File file;
    private final String path;
    private final SampleTimes times;
    private final List<Span> spans = new ArrayList<>();
    private final Map<Long, SampleTimes.Cursor> cursors = new HashMap<>();
    private int editsLeft = ParseLimits.MAX_EDITS;
    private @Nullable FragmentReader fragments;

    Mp4Inspector(MediaFiles files, String path) {
        this.file = new Mp4File(files, path);
        this.path = path;
        this.times = new SampleTimes(path, files.lengthOf(path).orElseThrow());
    }

    Inspection inspect() throws IOException {
        file.walk(this::visit);
        if (fragments == null) {
            throw file.error("it has no 'moov' box, so it is cut off or is one segment of a stream");
        }
        if (times.isEmpty()) {
            throw file.error("it has no samples to play");
        }
        spans.addAll(times.spans());
        return InspectionBuilder.ofOneFile(path, times.endMillis(), spans, List.of());
    }

    private void visit(Box.Header header, long offset) throws IOException {
        if (header.type().equals("moov") && fragments == null) {
            spans.add(new Span(path, offset, header.totalLength(), Span.SETUP));
            fragments = walkMovie(file.load(header, offset));
        } else if (header.type().equals("moof") && fragments != null) {
            fragments.walk(file.load(header, offset), offset);
        }
    }

    private FragmentReader walkMovie(Box stored) {
        Box moov = stored.find("cmov").map(CompressedMovie::inflate).orElse(stored);
        long movieTicksPerSecond =
                moov.find("mvhd").map(Mp4Inspector::fieldAfterDates).orElse(0L);
        boolean fragmented = moov.find("mvex").isPresent();
        moov.forEachChild("trak", trak -> walkTrack(trak, movieTicksPerSecond, fragmented));
        return new FragmentReader(moov, cursors);
    }

    private void walkTrack(Box trak, long movieTicksPerSecond, boolean fragmented) {
        if (cursors.size() == ParseLimits.MAX_TRACKS) {
            throw new FormatException("it has more than the limit of " + ParseLimits.MAX_TRACKS + " tracks");
        }
        Box mdia = trak.child("mdia");
        long ticksPerSecond = fieldAfterDates(mdia.child("mdhd"));
        if (ticksPerSecond == 0) {
            throw new FormatException("one of its tracks has a timescale of 0");
        }
        EditList edits = EditList.of(trak, movieTicksPerSecond, ticksPerSecond, fragmented, editsLeft);
        editsLeft -= edits.size();
        SampleTimes.Cursor cursor = times.cursor(ticksPerSecond, edits);
        cursors.put(fieldAfterDates(trak.child("tkhd")), cursor);
        new SampleTable(mdia.child("minf").child("stbl")).walk(cursor);
    }

    /**
     * Reads the track id in 'tkhd', or the timescale in 'mvhd' and 'mdhd'. Each follows two dates, whose width depends
     * on the box's version.
     */
    private static long fieldAfterDates(Box header) {
        return header.skip(header.version() == 1 ? 16 : 8).u32();
    }
}
