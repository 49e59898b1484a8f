package dev.headwater.server.media;

import dev.headwater.server.media.Inspection.Span;
import dev.headwater.swarm.title.Ladders;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * Follows a DASH manifest (ISO/IEC 23009-1) to all of its files. A track is a representation, carried on in each later
 * period by the one that has the same kind, language and rank in bit rate.
 */
final class DashInspector {
    private final String entry;
    private final Findings findings;
    private final Map<TrackKey, Inspection.Track> tracks = new LinkedHashMap<>();

    private record TrackKey(String kind, String language, int rank) {}

    DashInspector(MediaFiles files, String entry, Budget budget) {
        this.entry = entry;
        this.findings = new Findings(files, entry, budget);
    }

    Inspection inspect() throws IOException {
        XmlElement mpd = Xml.read(findings, entry);
        if (!mpd.name().equals("MPD")) {
            throw mpd.place().fault("this is not a DASH manifest: it starts with <" + mpd.name() + ">, not <MPD>");
        }
        if (!mpd.attribute("type").orElse("static").equals("static")) {
            throw mpd.place().fault("the type is not \"static\", so the manifest is live");
        }
        Reference base = baseOf(mpd, new Reference(mpd.place(), ""));
        List<XmlElement> periods = mpd.children("Period");
        double start = 0;
        for (int index = 0; index < periods.size(); index++) {
            XmlElement period = periods.get(index);
            start = period.seconds("start").orElse(start);
            OptionalDouble next = index + 1 < periods.size()
                    ? periods.get(index + 1).seconds("start")
                    : mpd.seconds("mediaPresentationDuration");
            double length = period.seconds("duration").orElse(next.orElse(Double.POSITIVE_INFINITY) - start);
            if (length < 0) {
                throw period.place().fault("the period ends before it starts");
            }
            start += readPeriod(new DashPeriod(period, start, length), baseOf(period, base));
            findings.reach(period.place(), start);
        }
        tracks.values().stream()
                .sorted(Comparator.comparing(track -> !track.ladder().equals(Ladders.MAIN)))
                .forEach(track -> findings.addTrack(track.name(), track.ladder(), track.spans()));
        return findings.conclude(entry);
    }

    /** Returns the period's length, which its segments give where the manifest does not. */
    private double readPeriod(DashPeriod period, Reference base) throws IOException {
        noteRemoteContent(period.element());
        List<Representation> representations = new ArrayList<>();
        Addressing ofPeriod = Addressing.NONE.within(period.element());
        for (XmlElement set : period.element().children("AdaptationSet")) {
            noteRemoteContent(set);
            Reference setBase = baseOf(set, base);
            Addressing ofSet = ofPeriod.within(set);
            for (XmlElement element : set.children("Representation")) {
                findings.budget().countSegments(element.place(), 1);
                findings.budget().countRepresentation(element.place());
                if (representations.size() == Limits.MAX_TRACKS) {
                    throw element.place().fault("a period may have " + Limits.MAX_TRACKS + " representations at most");
                }
                representations.add(new Representation(set, element, baseOf(element, setBase), ofSet.within(element)));
            }
        }
        representations.sort(Comparator.comparingLong(Representation::bandwidth));
        Map<List<String>, Integer> counts = new HashMap<>();
        double length = 0;
        for (Representation representation : representations) {
            DashTrack track = new DashTrack(period, representation, findings);
            List<Span> spans = track.read();
            length = Math.max(length, track.lengthSeconds());
            // Thumbnails are read for wherever the pointer hovers, so a read of one must not be taken for a seek.
            if (!representation.kind().equals("image")) {
                String language = representation.language();
                int rank = counts.merge(List.of(representation.kind(), language), 1, Integer::sum);
                tracks.computeIfAbsent(
                                new TrackKey(representation.kind(), language, rank), key -> newTrack(representation))
                        .spans()
                        .addAll(spans);
            }
        }
        return Double.isFinite(period.lengthSeconds()) ? period.lengthSeconds() : length;
    }

    private Inspection.Track newTrack(Representation first) {
        findings.budget().countTrack(first.element().place());
        return new Inspection.Track(entry + "#" + first.id(), first.ladder(), new ArrayList<>());
    }

    /** Several BaseURLs are places that hold the same files. The first one in the package is preferred. */
    private Reference baseOf(XmlElement element, Reference above) {
        Reference chosen = null;
        for (XmlElement url : element.children("BaseURL")) {
            Reference offered = above.then(url.place(), url.text());
            findings.budget().countUrl(url.place(), offered.length());
            findings.noteIfElsewhere(offered);
            findings.noteIfBackslash(offered);
            if (chosen == null || (chosen.isElsewhere() && !offered.isElsewhere())) {
                chosen = offered;
            }
        }
        return chosen == null ? above : chosen;
    }

    /** An element may leave its content to another document, which an ad server makes for each viewer. */
    private void noteRemoteContent(XmlElement element) {
        Optional<String> link = element.attribute("xlink:href").filter(uri -> !uri.startsWith("urn:"));
        if (link.isPresent()) {
            Reference document = new Reference(element.place(), link.get());
            findings.noteIfElsewhere(document);
            if (findings.requireUnlessOnSite(document).isPresent()) {
                findings.warnings()
                        .add(
                                "xlink",
                                element.place()
                                        + ": xlink is not followed; publish the whole folder to bring along what "
                                        + link.get() + " names");
            }
        }
    }
}
