package dev.headwater.server.media;

import dev.headwater.server.media.Inspection.Span;
import dev.headwater.server.media.Playlist.Line;
import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Follows an HLS entry to all of its files. Each media playlist becomes a track. Unknown tags are passed over. */
final class HlsInspector {
    private static final Pattern SECONDS = Pattern.compile("\\d{1,9}(\\.\\d*)?|\\.\\d+");
    private static final Pattern BYTE_RANGE = Pattern.compile("(\\d{1,15})(?:@(\\d{1,15}))?");

    private final MediaFiles files;
    private final List<Inspection.Track> tracks = new ArrayList<>();
    private final Set<String> referenced = new TreeSet<>();
    private final Set<String> keys = new TreeSet<>();
    /** By kind, so that each is given once. */
    private final Map<String, String> warnings = new LinkedHashMap<>();

    private int durationMillis;
    private int segments;

    HlsInspector(MediaFiles files) {
        this.files = files;
    }

    static List<String> playlistsNamedBy(MediaFiles files, String path) throws IOException {
        Playlist playlist = Playlist.read(files, path);
        return playlist.isMaster()
                ? playlist.renditions().stream()
                        .flatMap(line -> References.resolve(line).stream())
                        .toList()
                : List.of();
    }

    Inspection inspect(String entry) throws IOException {
        referenced.add(entry);
        Playlist playlist = open(entry);
        if (playlist.isMaster()) {
            readMaster(playlist);
        } else {
            readMedia(playlist);
        }
        if (tracks.stream()
                .flatMap(track -> track.spans().stream())
                .allMatch(span -> span.startMillis() == Span.SETUP)) {
            throw new FormatException(entry + " leads to no segment among the files");
        }
        return new Inspection(entry, durationMillis, tracks, referenced, keys, List.copyOf(warnings.values()));
    }

    private Playlist open(String path) throws IOException {
        Playlist playlist = Playlist.read(files, path);
        if (playlist.hasByteOrderMark()) {
            warnings.putIfAbsent("mark", path + " starts with a byte-order mark, which some players refuse");
        }
        playlist.keyUris().forEach(line -> existing(line).ifPresent(keys::add));
        playlist.urisOf("#EXT-X-SESSION-DATA").forEach(this::existing);
        return playlist;
    }

    private void readMaster(Playlist master) throws IOException {
        Set<String> seen = new HashSet<>();
        for (Line line : master.renditions()) {
            Optional<String> path = shared(line).filter(seen::add);
            if (path.isPresent()) {
                Playlist playlist = open(path.get());
                if (playlist.isMaster()) {
                    throw line.fault(path.get() + " is a master playlist too, and those do not nest");
                }
                readMedia(playlist);
            }
        }
    }

    private void readMedia(Playlist playlist) {
        if (!playlist.isFinished()) {
            throw playlist.lines()
                    .get(playlist.lines().size() - 1)
                    .fault("no #EXT-X-ENDLIST follows, so the playlist is live or cut off");
        }
        TrackReader reader = new TrackReader();
        playlist.lines().forEach(reader::read);
        tracks.add(new Inspection.Track(playlist.path(), reader.spans));
    }

    private Optional<String> existing(Line line) {
        Optional<String> path = References.resolve(line);
        if (path.isPresent() && files.lengthOf(path.get()).isEmpty()) {
            throw line.fault("names " + path.get() + ", which is absent");
        }
        path.ifPresent(referenced::add);
        return path;
    }

    /** As {@link #existing}, for what peers would trade if it were here. */
    private Optional<String> shared(Line line) {
        Optional<String> path = existing(line);
        if (path.isEmpty()) {
            warnings.putIfAbsent(
                    "elsewhere", line.place() + " names another host; what lies there is not fetched or shared");
        }
        return path;
    }

    /** The tags that apply to the next segment, and the time and bytes that the earlier ones have covered. */
    private final class TrackReader {
        private final List<Span> spans = new ArrayList<>();
        private double elapsedSeconds;
        private long previousEnd;
        private double seconds = -1;
        private @Nullable Line range;
        private boolean gap;

        void read(Line line) {
            switch (line.tag()) {
                case "#EXTINF" -> seconds = secondsOf(line);
                case "#EXT-X-BYTERANGE" -> range = line;
                case "#EXT-X-GAP" -> gap = true;
                case "#EXT-X-MAP" -> readMap(line);
                case "" -> readSegment(line);
                default -> {
                    // RFC 8216, 6.3.1: a client ignores the tags that it does not know.
                }
            }
        }

        private double secondsOf(Line line) {
            String number = line.value().split(",", 2)[0].strip();
            if (!SECONDS.matcher(number).matches()) {
                throw line.fault("#EXTINF must start with a number of seconds");
            }
            return Double.parseDouble(number);
        }

        private void readMap(Line line) {
            String uri = line.attribute("URI").orElseThrow(() -> line.fault("#EXT-X-MAP has no URI"));
            shared(new Line(line.path(), line.number(), "", uri))
                    .ifPresent(path -> spans.add(
                            span(line, path, line.attribute("BYTERANGE").orElse(null), 0, Span.SETUP)));
        }

        private void readSegment(Line line) {
            if (seconds < 0) {
                throw line.fault("no #EXTINF comes before this segment");
            }
            if (++segments > Limits.MAX_SEGMENTS) {
                throw line.fault("a title may have " + Limits.MAX_SEGMENTS + " segments at most");
            }
            int startMillis = Limits.checkedMillis(elapsedSeconds, line.place());
            boolean rightlyAbsent = gap
                    && References.resolve(line)
                            .filter(path -> files.lengthOf(path).isPresent())
                            .isEmpty();
            Optional<String> path = rightlyAbsent ? Optional.empty() : shared(line);
            if (path.isPresent()) {
                Span span = span(
                        range != null ? range : line,
                        path.get(),
                        range != null ? range.value() : null,
                        previousEnd,
                        startMillis);
                previousEnd = span.offset() + span.length();
                spans.add(span);
            }
            elapsedSeconds += seconds;
            durationMillis = Math.max(durationMillis, Limits.checkedMillis(elapsedSeconds, line.place()));
            seconds = -1;
            range = null;
            gap = false;
        }

        private Span span(Line line, String path, @Nullable String byteRange, long impliedOffset, int startMillis) {
            long fileLength = files.lengthOf(path).orElseThrow();
            if (byteRange == null) {
                return new Span(path, 0, fileLength, startMillis);
            }
            Matcher parts = BYTE_RANGE.matcher(byteRange);
            if (!parts.matches()) {
                throw line.fault("a byte range must read LENGTH or LENGTH@OFFSET");
            }
            long length = Long.parseLong(parts.group(1));
            long offset = parts.group(2) != null ? Long.parseLong(parts.group(2)) : impliedOffset;
            if (offset + length > fileLength) {
                throw line.fault("the byte range ends at " + (offset + length) + ", but " + path + " has " + fileLength
                        + " bytes");
            }
            return new Span(path, offset, length, startMillis);
        }
    }
}
