package dev.headwater.server.media;

import dev.headwater.server.media.Inspection.Span;
import dev.headwater.server.media.Playlist.Line;
import dev.headwater.swarm.title.Ladders;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads one media playlist: the tags that apply to the next segment, and the time and bytes covered so far. */
final class HlsTrack {
    private static final Pattern SECONDS = Pattern.compile("\\d{1,9}(\\.\\d*)?|\\.\\d+");
    private static final Pattern BYTE_RANGE = Pattern.compile("(\\d{1,15})(?:\\s*@\\s*(\\d{1,15}))?");

    private final Findings findings;
    private final boolean isText;
    private final List<Span> spans = new ArrayList<>();
    private double elapsedSeconds;
    private long previousEnd;
    private double seconds = -1;
    private @Nullable Range range;
    private boolean gap;

    private HlsTrack(Findings findings, boolean isText) {
        this.isText = isText;
        this.findings = findings;
    }

    static void read(Playlist playlist, String ladder, Findings findings) throws IOException {
        Place end = playlist.lastPlace();
        if (!playlist.hasEndList()) {
            if (!playlist.isVod()) {
                throw end.fault("no #EXT-X-ENDLIST follows, so the playlist is live or cut off");
            }
            findings.warnings()
                    .addCounted(
                            "endlist",
                            end + ": no #EXT-X-ENDLIST follows, so players may take the playlist for live and wait"
                                    + " for more; add that tag at its end");
        }
        findings.budget().countTrack(end);
        HlsTrack track = new HlsTrack(findings, ladder.equals(Ladders.SUBTITLES));
        for (Line line : playlist.lines()) {
            track.read(line);
        }
        findings.addTrack(playlist.path(), ladder, track.spans);
    }

    private void read(Line line) throws IOException {
        switch (line.tag()) {
            case "#EXTINF" -> seconds = secondsOf(line);
            case "#EXT-X-BYTERANGE" -> range = Range.parse(line.place(), line.value(), previousEnd);
            case "#EXT-X-GAP" -> gap = true;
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
            throw line.place().fault("#EXTINF must start with a number of seconds");
        }
        return Double.parseDouble(number);
    }

    private void readMap(Line line) throws IOException {
        Reference map = line.reference().orElseThrow(() -> line.place().fault("#EXT-X-MAP has no URI"));
        Optional<String> path = findings.requireShared(map);
        if (path.isPresent()) {
            findings.budget().countSegments(line.place(), 1);
            Range part = line.attribute("BYTERANGE")
                    .map(text -> Range.parse(line.place(), text, 0))
                    .orElse(null);
            add(line.place(), path.get(), part, Span.SETUP);
        }
    }

    private void readSegment(Reference segment) throws IOException {
        Place place = segment.place();
        if (seconds < 0) {
            throw place.fault("no #EXTINF comes before this segment");
        }
        findings.budget().countSegments(place, 1);
        // No player should ask for a gap's segment, so it need not be here.
        Optional<String> path = gap ? findings.takeIfPresent(segment) : findings.requireShared(segment);
        if (path.isPresent() && !(gap && findings.files().lengthOf(path.get()).orElseThrow() == 0)) {
            add(place, path.get(), range, reach(place));
        }
        elapsedSeconds += seconds;
        reach(place);
        previousEnd = range == null ? previousEnd : range.offset() + range.length();
        seconds = -1;
        range = null;
        gap = false;
    }

    /** A file of subtitles is often wrapped in a playlist with a made-up length, so text never lengthens a title. */
    private int reach(Place place) {
        return isText ? findings.within(elapsedSeconds) : findings.reach(place, elapsedSeconds);
    }

    private void add(Place place, String path, @Nullable Range part, int startMillis) throws IOException {
        spans.add(
                part == null
                        ? findings.whole(place, path, startMillis)
                        : findings.part(part.place(), path, part.offset(), part.length(), startMillis));
    }

    private record Range(Place place, long offset, long length) {
        static Range parse(Place place, String text, long impliedOffset) {
            Matcher parts = BYTE_RANGE.matcher(text);
            if (!parts.matches()) {
                throw place.fault("a byte range must read LENGTH or LENGTH@OFFSET");
            }
            long offset = parts.group(2) != null ? Long.parseLong(parts.group(2)) : impliedOffset;
            return new Range(place, Math.min(offset, Long.MAX_VALUE / 2), Long.parseLong(parts.group(1)));
        }
    }
}
