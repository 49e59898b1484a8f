package dev.headwater.server.media.internal.dash;

import dev.headwater.server.media.Inspection.Span;
import dev.headwater.server.media.internal.dash.SegmentTimes.Segment;
import dev.headwater.server.media.internal.format.ConstantRateTimeline;
import dev.headwater.server.media.internal.format.FileIndex;
import dev.headwater.server.media.internal.format.FileIndex.Subsegment;
import dev.headwater.server.media.internal.format.InspectionBuilder;
import dev.headwater.server.media.internal.format.SourceLine;
import dev.headwater.server.media.internal.format.UriReference;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.Ladders;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the segments of one representation in one period, from a SegmentTemplate, a SegmentList or a single file. */
final class RepresentationReader {
    private static final Pattern RANGE = Pattern.compile("(\\d{1,15})-(\\d{1,15})?");

    private final DashPeriod period;
    private final Representation representation;
    private final SegmentAddressing addressing;
    private final InspectionBuilder title;
    private final List<Span> spans = new ArrayList<>();
    private double lengthSeconds;

    RepresentationReader(DashPeriod period, Representation representation, InspectionBuilder title) {
        this.period = period;
        this.representation = representation;
        this.addressing = representation.addressing();
        this.title = title;
    }

    List<Span> read() throws IOException {
        readInitialization();
        Optional<UrlTemplate> template = UrlTemplate.in(representation, "media");
        List<MpdElement> listed = addressing.children("SegmentURL");
        if (template.isPresent()) {
            readTemplate(template.get());
        } else if (!listed.isEmpty()) {
            readList(listed);
        } else {
            readOneFile();
        }
        return spans;
    }

    /** Returns the time in the period at which the segments that have been read end. */
    double lengthSeconds() {
        return lengthSeconds;
    }

    private void readInitialization() throws IOException {
        Optional<UrlTemplate> template = UrlTemplate.in(representation, "initialization");
        if (template.isPresent()) {
            add(fill(template.get(), 0, 0), Optional.empty(), Span.SETUP);
        }
        for (String name : List.of("Initialization", "RepresentationIndex", "BitstreamSwitching")) {
            for (MpdElement element : addressing.children(name)) {
                title.budget().countSegments(element.place(), 1);
                add(named(element, "sourceURL"), element.attribute("range"), Span.SETUP);
            }
        }
    }

    private void readTemplate(UrlTemplate template) throws IOException {
        SegmentTimes times =
                new SegmentTimes(addressing, period, title.budget(), template.place(), OptionalInt.empty());
        Optional<UrlTemplate> indexes = UrlTemplate.in(representation, "index");
        Segment previous = null;
        Segment timing = times.next();
        while (timing != null) {
            Segment next = times.next();
            UriReference segment = fill(template, timing.number(), timing.tick());
            if (indexes.isPresent()) {
                title.includeIfPresent(fill(indexes.get(), timing.number(), timing.tick()));
            }
            boolean isLast = next == null || next.fromSeconds() >= period.lengthSeconds();
            if (isLast
                    && previous != null
                    && isInPeriod(timing)
                    && segment.path().isPresent()
                    && title.includeIfPresent(segment).isEmpty()) {
                title.warnings()
                        .add(
                                "last",
                                segment.place() + ": the last computed segment, "
                                        + segment.path().get()
                                        + ", is absent; the manifest's duration is probably rounded up");
            } else {
                addSegment(segment, Optional.empty(), timing);
            }
            previous = timing;
            timing = next;
        }
        // A packager may also round the duration down, and some players then request one more segment.
        if (previous != null) {
            title.includeIfPresent(fill(template, previous.number() + 1, previous.tick()));
        }
    }

    /** Counts the pattern against the budget, because a long one takes time even if the URL that it makes is short. */
    private UriReference fill(UrlTemplate template, long number, long tick) {
        title.budget().countUrl(template.place(), template.pattern().length());
        return template.fill(number, tick);
    }

    private void readList(List<MpdElement> listed) throws IOException {
        SourceLine place = listed.get(0).place();
        SegmentTimes times = new SegmentTimes(addressing, period, title.budget(), place, OptionalInt.of(listed.size()));
        for (int index = 0; index < listed.size(); index++) {
            Segment timing = times.next();
            if (timing == null) {
                throw place.error("the list names " + listed.size() + " segments, and has times for " + index);
            }
            MpdElement url = listed.get(index);
            url.attribute("index").ifPresent(unused -> title.includeIfPresent(named(url, "index")));
            addSegment(named(url, "media"), url.attribute("mediaRange"), timing);
        }
    }

    private void readOneFile() throws IOException {
        UriReference file = representation.base();
        if (file.uri().isEmpty()) {
            throw representation
                    .element()
                    .place()
                    .error("the representation has no SegmentTemplate, SegmentList or BaseURL");
        }
        Optional<String> path = title.requireMedia(file);
        if (path.isEmpty()) {
            return;
        }
        Optional<MpdElement> indexed = addressing.having("indexRange");
        if (indexed.isPresent()) {
            add(file.resolve(indexed.get().place(), ""), indexed.get().attribute("indexRange"), Span.SETUP);
        }
        FileIndex index = indexOf(file.place(), path.get());
        if (!index.subsegments().isEmpty()) {
            addIndexed(file.place(), path.get(), index);
        } else if (!representation.ladder().equals(Ladders.SUBTITLES)) {
            addAtConstantRate(file.place(), path.get());
        }
    }

    /** Reading an index takes time, so one that is read again, for another representation, counts against a limit. */
    private FileIndex indexOf(SourceLine place, String path) throws IOException {
        MeteredFiles files = new MeteredFiles(title.files());
        FileIndex index;
        try {
            index = title.containers().readIndex(files, path);
        } catch (FormatException e) {
            throw place.error(e.getMessage());
        }
        if (!title.isFirstIndexOf(path)) {
            title.budget().countReread(place, files.bytesRead());
        }
        return index;
    }

    private void addIndexed(SourceLine place, String path, FileIndex index) {
        List<Subsegment> parts = index.subsegments();
        double firstSeconds = (double) addressing.firstTick() / addressing.ticksPerSecond();
        title.budget().countSegments(place, parts.size());
        for (int i = 0; i < parts.size(); i++) {
            Subsegment part = parts.get(i);
            double from = part.startSeconds() - firstSeconds;
            double to = (i + 1 < parts.size() ? parts.get(i + 1).startSeconds() : index.endSeconds()) - firstSeconds;
            if (period.overlaps(from, to)) {
                spans.add(title.byteRange(place, path, part.offset(), part.length(), startOf(place, from, to)));
            }
        }
    }

    private void addAtConstantRate(SourceLine place, String path) {
        if (Double.isInfinite(period.lengthSeconds())) {
            throw place.error(path + " has no index, and neither the Period nor the MPD gives a duration");
        }
        int from = title.extendTo(place, period.startSeconds());
        int to = title.extendTo(place, period.startSeconds() + period.lengthSeconds());
        List<Span> even =
                ConstantRateTimeline.spans(path, title.files().lengthOf(path).orElseThrow(), from, to);
        title.budget().countSegments(place, even.size());
        spans.addAll(even);
        title.warnings().add("even", ConstantRateTimeline.warning(path, "has no index", to - from));
    }

    /** Adds a segment. One that lies outside its period is never played, so its file need not exist. */
    private void addSegment(UriReference segment, Optional<String> range, Segment timing) throws IOException {
        if (isInPeriod(timing)) {
            add(segment, range, startOf(segment.place(), timing.fromSeconds(), timing.toSeconds()));
        } else {
            title.includeIfPresent(segment);
        }
    }

    private boolean isInPeriod(Segment timing) {
        return period.overlaps(timing.fromSeconds(), timing.toSeconds());
    }

    private int startOf(SourceLine place, double fromSeconds, double toSeconds) {
        lengthSeconds = Math.max(lengthSeconds, Double.isFinite(toSeconds) ? toSeconds : fromSeconds);
        return title.extendTo(place, period.titleSeconds(fromSeconds));
    }

    private void add(UriReference reference, Optional<String> range, int startMillis) throws IOException {
        Optional<String> path = title.requireMedia(reference);
        if (path.isEmpty()) {
            return;
        }
        SourceLine place = reference.place();
        if (range.isEmpty()) {
            spans.add(title.wholeFile(place, path.get(), startMillis));
            return;
        }
        Matcher ends = RANGE.matcher(range.get());
        long first = ends.matches() ? Long.parseLong(ends.group(1)) : -1;
        long last = first >= 0 && ends.group(2) != null
                ? Long.parseLong(ends.group(2))
                : Math.max(first, title.files().lengthOf(path.get()).orElseThrow() - 1);
        if (first < 0 || last < first) {
            throw place.error("a byte range must read FIRST-LAST, not " + range.get());
        }
        spans.add(title.byteRange(place, path.get(), first, last + 1 - first, startMillis));
    }

    /** Returns the file that an attribute names. Without the attribute, that is the file that the BaseURL names. */
    private UriReference named(MpdElement element, String attribute) {
        return representation
                .base()
                .resolve(element.place(), element.attribute(attribute).orElse(""));
    }
}
