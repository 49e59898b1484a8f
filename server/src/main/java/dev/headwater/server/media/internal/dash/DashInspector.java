package dev.headwater.server.media.internal.dash;

import dev.headwater.server.media.Inspection;
import dev.headwater.server.media.Inspection.Span;
import dev.headwater.server.media.internal.format.InspectionBuilder;
import dev.headwater.server.media.internal.format.ParseLimits;
import dev.headwater.server.media.internal.format.UriReference;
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
 * Follows a DASH manifest (ISO/IEC 23009-1) to all of its files. Each representation becomes a track. In each later
 * period, the track continues with the representation that has the same kind, language and rank by bit rate.
 *
 * <p>A manifest may begin with a byte-order mark.
 */
final class DashInspector {
    private final String entry;
    private final InspectionBuilder title;
    private final Map<TrackKey, Inspection.Track> tracks = new LinkedHashMap<>();

    private record TrackKey(String kind, String language, int rank) {}

    DashInspector(String entry, InspectionBuilder title) {
        this.entry = entry;
        this.title = title;
    }

    void inspect() throws IOException {
        MpdElement mpd = MpdParser.read(title, entry);
        if (!mpd.name().equals("MPD")) {
            throw mpd.place().error("this is not a DASH manifest: it starts with <" + mpd.name() + ">, not <MPD>");
        }
        if (!mpd.attribute("type").orElse("static").equals("static")) {
            throw mpd.place().error("the type is not \"static\", so the manifest is live");
        }
        UriReference base = baseOf(mpd, new UriReference(mpd.place(), ""));
        List<MpdElement> periods = mpd.children("Period");
        double start = 0;
        for (int index = 0; index < periods.size(); index++) {
            MpdElement period = periods.get(index);
            start = period.seconds("start").orElse(start);
            OptionalDouble next = index + 1 < periods.size()
                    ? periods.get(index + 1).seconds("start")
                    : mpd.seconds("mediaPresentationDuration");
            double length = period.seconds("duration").orElse(next.orElse(Double.POSITIVE_INFINITY) - start);
            if (length < 0) {
                throw period.place().error("the period ends before it starts");
            }
            start += readPeriod(new DashPeriod(period, start, length), baseOf(period, base));
            title.extendTo(period.place(), start);
        }
        tracks.values().stream()
                .sorted(Comparator.comparing(track -> !track.ladder().equals(Ladders.MAIN)))
                .forEach(track -> title.addTrack(track.name(), track.ladder(), track.spans()));
    }

    /** Reads a period and returns its length. If the manifest does not give that, the segments do. */
    private double readPeriod(DashPeriod period, UriReference base) throws IOException {
        checkXlink(period.element());
        List<Representation> representations = new ArrayList<>();
        SegmentAddressing ofPeriod = SegmentAddressing.NONE.within(period.element());
        for (MpdElement set : period.element().children("AdaptationSet")) {
            checkXlink(set);
            UriReference setBase = baseOf(set, base);
            SegmentAddressing ofSet = ofPeriod.within(set);
            for (MpdElement element : set.children("Representation")) {
                title.budget().countSegments(element.place(), 1);
                title.budget().countRepresentation(element.place());
                if (representations.size() == ParseLimits.MAX_TRACKS) {
                    throw element.place()
                            .error("a period may have " + ParseLimits.MAX_TRACKS + " representations at most");
                }
                representations.add(new Representation(set, element, baseOf(element, setBase), ofSet.within(element)));
            }
        }
        representations.sort(Comparator.comparingLong(Representation::bandwidth));
        Map<List<String>, Integer> counts = new HashMap<>();
        double length = 0;
        for (Representation representation : representations) {
            RepresentationReader track = new RepresentationReader(period, representation, title);
            List<Span> spans = track.read();
            length = Math.max(length, track.lengthSeconds());
            // Thumbnails get no track. A player fetches them for wherever the pointer hovers, and such a request must
            // not look like a seek.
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
        title.budget().countTrack(first.element().place());
        return new Inspection.Track(entry + "#" + first.id(), first.ladder(), new ArrayList<>());
    }

    /**
     * Chooses among an element's BaseURLs, which are mirrors of the same files. The first one inside the title wins.
     */
    private UriReference baseOf(MpdElement element, UriReference parentBase) {
        UriReference chosen = null;
        for (MpdElement url : element.children("BaseURL")) {
            UriReference offered = parentBase.resolve(url.place(), url.text());
            title.budget().countUrl(url.place(), offered.length());
            title.warnIfExternal(offered);
            title.warnIfBackslash(offered);
            if (chosen == null || (chosen.isExternal() && !offered.isExternal())) {
                chosen = offered;
            }
        }
        return chosen == null ? parentBase : chosen;
    }

    /** Handles xlink:href, by which an element takes its content from another document, typically from an ad server. */
    private void checkXlink(MpdElement element) {
        Optional<String> link = element.attribute("xlink:href").filter(uri -> !uri.startsWith("urn:"));
        if (link.isPresent()) {
            UriReference document = new UriReference(element.place(), link.get());
            title.warnIfExternal(document);
            if (title.requireUnlessRootRelative(document).isPresent()) {
                title.warnings()
                        .add(
                                "xlink",
                                element.place()
                                        + ": xlink is not followed; publish the whole folder to bring along what "
                                        + link.get() + " names");
            }
        }
    }
}
