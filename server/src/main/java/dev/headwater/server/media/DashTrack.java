package dev.headwater.server.media;

import dev.headwater.server.media.FileIndex.Subsegment;
import dev.headwater.server.media.Inspection.Span;
import dev.headwater.server.media.SegmentTimes.Slot;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.Ladders;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads one representation in one period, by whichever of DASH's three ways it names its segments. */
final class DashTrack {
    private static final Pattern RANGE = Pattern.compile("(\\d{1,15})-(\\d{1,15})?");

    private final DashPeriod period;
    private final Representation representation;
    private final Addressing addressing;
    private final Findings findings;
    private final List<Span> spans = new ArrayList<>();
    private double lengthSeconds;

    DashTrack(DashPeriod period, Representation representation, Findings findings) {
        this.period = period;
        this.representation = representation;
        this.addressing = representation.addressing();
        this.findings = findings;
    }

    List<Span> read() throws IOException {
        readSetup();
        Optional<UrlTemplate> template = UrlTemplate.in(representation, "media");
        List<XmlElement> listed = addressing.children("SegmentURL");
        if (template.isPresent()) {
            readTemplate(template.get());
        } else if (!listed.isEmpty()) {
            readList(listed);
        } else {
            readOneFile();
        }
        return spans;
    }

    /** How far into the period the segments that were read reach. */
    double lengthSeconds() {
        return lengthSeconds;
    }

    private void readSetup() throws IOException {
        Optional<UrlTemplate> template = UrlTemplate.in(representation, "initialization");
        if (template.isPresent()) {
            add(fill(template.get(), 0, 0), Optional.empty(), Span.SETUP);
        }
        for (String name : List.of("Initialization", "RepresentationIndex", "BitstreamSwitching")) {
            for (XmlElement element : addressing.children(name)) {
                findings.budget().countSegments(element.place(), 1);
                add(named(element, "sourceURL"), element.attribute("range"), Span.SETUP);
            }
        }
    }

    private void readTemplate(UrlTemplate template) throws IOException {
        SegmentTimes times =
                new SegmentTimes(addressing, period, findings.budget(), template.place(), OptionalInt.empty());
        Optional<UrlTemplate> indexes = UrlTemplate.in(representation, "index");
        Slot previous = null;
        Slot slot = times.next();
        while (slot != null) {
            Slot next = times.next();
            Reference segment = fill(template, slot.number(), slot.tick());
            if (indexes.isPresent()) {
                findings.takeIfPresent(fill(indexes.get(), slot.number(), slot.tick()));
            }
            boolean isLast = next == null || next.fromSeconds() >= period.lengthSeconds();
            if (isLast
                    && previous != null
                    && isShown(slot)
                    && segment.path().isPresent()
                    && findings.takeIfPresent(segment).isEmpty()) {
                findings.warnings()
                        .add(
                                "last",
                                segment.place() + ": the last computed segment, "
                                        + segment.path().get()
                                        + ", is absent; the manifest's duration is probably rounded up");
            } else {
                addSegment(segment, Optional.empty(), slot);
            }
            previous = slot;
            slot = next;
        }
        // Packagers round the other way too, and some players then ask for one more.
        if (previous != null) {
            findings.takeIfPresent(fill(template, previous.number() + 1, previous.tick()));
        }
    }

    /** A long pattern takes time even where the URL that it makes is short. */
    private Reference fill(UrlTemplate template, long number, long tick) {
        findings.budget().countUrl(template.place(), template.pattern().length());
        return template.fill(number, tick);
    }

    private void readList(List<XmlElement> listed) throws IOException {
        Place place = listed.get(0).place();
        SegmentTimes times =
                new SegmentTimes(addressing, period, findings.budget(), place, OptionalInt.of(listed.size()));
        for (int index = 0; index < listed.size(); index++) {
            Slot slot = times.next();
            if (slot == null) {
                throw place.fault("the list names " + listed.size() + " segments, and has times for " + index);
            }
            XmlElement url = listed.get(index);
            url.attribute("index").ifPresent(unused -> findings.takeIfPresent(named(url, "index")));
            addSegment(named(url, "media"), url.attribute("mediaRange"), slot);
        }
    }

    private void readOneFile() throws IOException {
        Reference file = representation.base();
        if (file.uri().isEmpty()) {
            throw representation
                    .element()
                    .place()
                    .fault("the representation has no SegmentTemplate, SegmentList or BaseURL");
        }
        Optional<String> path = findings.requireShared(file);
        if (path.isEmpty()) {
            return;
        }
        Optional<XmlElement> indexed = addressing.having("indexRange");
        if (indexed.isPresent()) {
            add(file.then(indexed.get().place(), ""), indexed.get().attribute("indexRange"), Span.SETUP);
        }
        FileIndex index = indexOf(file.place(), path.get());
        if (!index.subsegments().isEmpty()) {
            addIndexed(file.place(), path.get(), index);
        } else if (!representation.ladder().equals(Ladders.SUBTITLES)) {
            addEvenly(file.place(), path.get());
        }
    }

    /** Reading an index takes time, so one that is read again, for another representation, counts against a limit. */
    private FileIndex indexOf(Place place, String path) throws IOException {
        MeteredFiles files = new MeteredFiles(findings.files());
        FileIndex index;
        try {
            index = FileIndex.read(files, path);
        } catch (FormatException e) {
            throw place.fault(e.getMessage());
        }
        if (!findings.isFirstIndexOf(path)) {
            findings.budget().countReread(place, files.bytesRead());
        }
        return index;
    }

    private void addIndexed(Place place, String path, FileIndex index) {
        List<Subsegment> parts = index.subsegments();
        double firstSeconds = (double) addressing.firstTick() / addressing.ticksPerSecond();
        findings.budget().countSegments(place, parts.size());
        for (int i = 0; i < parts.size(); i++) {
            Subsegment part = parts.get(i);
            double from = part.startSeconds() - firstSeconds;
            double to = (i + 1 < parts.size() ? parts.get(i + 1).startSeconds() : index.endSeconds()) - firstSeconds;
            if (period.shows(from, to)) {
                spans.add(findings.part(place, path, part.offset(), part.length(), startOf(place, from, to)));
            }
        }
    }

    private void addEvenly(Place place, String path) {
        if (Double.isInfinite(period.lengthSeconds())) {
            throw place.fault(path + " has no index, and neither the Period nor the MPD gives a duration");
        }
        int from = findings.reach(place, period.startSeconds());
        int to = findings.reach(place, period.startSeconds() + period.lengthSeconds());
        List<Span> even = EvenTimes.spans(path, findings.files().lengthOf(path).orElseThrow(), from, to);
        findings.budget().countSegments(place, even.size());
        spans.addAll(even);
        findings.warnings().add("even", EvenTimes.warning(path, "has no index", to - from));
    }

    /** One that lies outside its period is never played, so it need not be here. */
    private void addSegment(Reference segment, Optional<String> range, Slot slot) throws IOException {
        if (isShown(slot)) {
            add(segment, range, startOf(segment.place(), slot.fromSeconds(), slot.toSeconds()));
        } else {
            findings.takeIfPresent(segment);
        }
    }

    private boolean isShown(Slot slot) {
        return period.shows(slot.fromSeconds(), slot.toSeconds());
    }

    private int startOf(Place place, double fromSeconds, double toSeconds) {
        lengthSeconds = Math.max(lengthSeconds, Double.isFinite(toSeconds) ? toSeconds : fromSeconds);
        return findings.reach(place, period.titleSeconds(fromSeconds));
    }

    private void add(Reference reference, Optional<String> range, int startMillis) throws IOException {
        Optional<String> path = findings.requireShared(reference);
        if (path.isEmpty()) {
            return;
        }
        Place place = reference.place();
        if (range.isEmpty()) {
            spans.add(findings.whole(place, path.get(), startMillis));
            return;
        }
        Matcher ends = RANGE.matcher(range.get());
        long first = ends.matches() ? Long.parseLong(ends.group(1)) : -1;
        long last = first >= 0 && ends.group(2) != null
                ? Long.parseLong(ends.group(2))
                : Math.max(first, findings.files().lengthOf(path.get()).orElseThrow() - 1);
        if (first < 0 || last < first) {
            throw place.fault("a byte range must read FIRST-LAST, not " + range.get());
        }
        spans.add(findings.part(place, path.get(), first, last + 1 - first, startMillis));
    }

    /** Without the attribute, an element means the file that the BaseURL names. */
    private Reference named(XmlElement element, String attribute) {
        return representation
                .base()
                .then(element.place(), element.attribute(attribute).orElse(""));
    }
}
