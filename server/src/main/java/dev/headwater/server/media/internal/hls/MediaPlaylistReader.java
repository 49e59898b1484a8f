package dev.headwater.server.media.internal.hls;

import dev.headwater.server.media.Inspection.Span;
import dev.headwater.server.media.internal.format.InspectionBuilder;
import dev.headwater.server.media.internal.format.SourceLine;
import dev.headwater.server.media.internal.format.UriReference;
import dev.headwater.server.media.internal.hls.Playlist.Line;
import dev.headwater.swarm.title.Ladders;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads one media playlist into a track. It keeps the tags that apply to the next segment, and the time so far. */
final class MediaPlaylistReader {
    private static final Pattern SECONDS = Pattern.compile("\\d{1,9}(\\.\\d*)?|\\.\\d+");
    private static final Pattern BYTE_RANGE = Pattern.compile("(\\d{1,15})(?:\\s*@\\s*(\\d{1,15}))?");

    private final InspectionBuilder title;
    private final boolean isSubtitles;
    private final List<Span> spans = new ArrayList<>();
    private double elapsedSeconds;
    private long previousEnd;
    private double seconds = -1;
    private @Nullable Range range;
    private boolean isGap;

    private MediaPlaylistReader(InspectionBuilder title, boolean isSubtitles) {
        this.isSubtitles = isSubtitles;
        this.title = title;
    }

    static void read(Playlist playlist, String ladder, InspectionBuilder title) throws IOException {
        SourceLine end = playlist.lastPlace();
        if (!playlist.hasEndList()) {
            if (!playlist.isVod()) {
                throw end.error("no #EXT-X-ENDLIST follows, so the playlist is live or cut off");
            }
            title.warnings()
                    .addCounted(
                            "endlist",
                            end + ": no #EXT-X-ENDLIST follows, so players may take the playlist for live and wait"
                                    + " for more; add that tag at its end");
        }
        title.budget().countTrack(end);
        MediaPlaylistReader track = new MediaPlaylistReader(title, ladder.equals(Ladders.SUBTITLES));
        for (Line line : playlist.lines()) {
            track.read(line);
        }
        title.addTrack(playlist.path(), ladder, track.spans);
    }

    private void read(Line line) throws IOException {
        switch (line.tag()) {
            case "#EXTINF" -> seconds = secondsOf(line);
            case "#EXT-X-BYTERANGE" -> range = Range.parse(line.place(), line.value(), previousEnd);
            case "#EXT-X-GAP" -> isGap = true;
            case "#EXT-X-MAP" -> readMap(line);
            case "" -> readSegment(line.reference().orElseThrow());
            default -> {
                // RFC 8216, 6.3.1: a client ignores the tags that it does not know. A discontinuity changes the
                // timestamps inside the segments, and not the time at which they play.
            }
        }
    }

    private static double secondsOf(Line line) {
        String number = line.value().split(",", 2)[0].strip();
        if (!SECONDS.matcher(number).matches()) {
            throw line.place().error("#EXTINF must start with a number of seconds");
        }
        return Double.parseDouble(number);
    }

    private void readMap(Line line) throws IOException {
        UriReference map = line.reference().orElseThrow(() -> line.place().error("#EXT-X-MAP has no URI"));
        Optional<String> path = title.requireMedia(map);
        if (path.isPresent()) {
            title.budget().countSegments(line.place(), 1);
            Range part = line.attribute("BYTERANGE")
                    .map(text -> Range.parse(line.place(), text, 0))
                    .orElse(null);
            add(line.place(), path.get(), part, Span.SETUP);
        }
    }

    private void readSegment(UriReference segment) throws IOException {
        SourceLine place = segment.place();
        if (seconds < 0) {
            throw place.error("no #EXTINF comes before this segment");
        }
        title.budget().countSegments(place, 1);
        // Players do not request a segment that is marked as a gap, so its file need not exist.
        Optional<String> path = isGap ? title.includeIfPresent(segment) : title.requireMedia(segment);
        if (path.isPresent() && !(isGap && title.files().lengthOf(path.get()).orElseThrow() == 0)) {
            add(place, path.get(), range, currentMillis(place));
        }
        elapsedSeconds += seconds;
        currentMillis(place);
        previousEnd = range == null ? previousEnd : range.offset() + range.length();
        seconds = -1;
        range = null;
        isGap = false;
    }

    /**
     * Returns the time so far. Subtitles never extend the title, because a subtitle file is often wrapped in a playlist
     * with a made-up duration.
     */
    private int currentMillis(SourceLine place) {
        return isSubtitles ? title.clampToDuration(elapsedSeconds) : title.extendTo(place, elapsedSeconds);
    }

    private void add(SourceLine place, String path, @Nullable Range part, int startMillis) throws IOException {
        spans.add(
                part == null
                        ? title.wholeFile(place, path, startMillis)
                        : title.byteRange(part.place(), path, part.offset(), part.length(), startMillis));
    }

    private record Range(SourceLine place, long offset, long length) {
        static Range parse(SourceLine place, String text, long impliedOffset) {
            Matcher parts = BYTE_RANGE.matcher(text);
            if (!parts.matches()) {
                throw place.error("a byte range must read LENGTH or LENGTH@OFFSET");
            }
            long offset = parts.group(2) != null ? Long.parseLong(parts.group(2)) : impliedOffset;
            return new Range(place, Math.min(offset, Long.MAX_VALUE / 2), Long.parseLong(parts.group(1)));
        }
    }
}
