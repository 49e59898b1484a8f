package dev.headwater.server.media;

import dev.headwater.server.media.Inspection.Span;
import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Gathers what a playlist or manifest leads to, and checks each file and range as it is named. */
final class Findings {
    private static final Set<String> MP4_ENDINGS = Set.of("mp4", "m4s", "m4v", "m4a", "cmfv", "cmfa", "cmft");
    private static final char NOT_UTF_8 = '\uFFFD';

    private final MediaFiles files;
    private final List<Inspection.Track> tracks = new ArrayList<>();
    private final NavigableSet<String> referenced = new TreeSet<>();
    private final Set<String> keys = new TreeSet<>();
    private final Set<String> foundWhole = new HashSet<>();
    private final Set<String> indexed = new HashSet<>();
    private final Warnings warnings = new Warnings();
    private final Budget budget;

    private boolean leadsElsewhere;
    private int durationMillis;

    Findings(MediaFiles files, String entry, Budget budget) {
        this.files = files;
        this.budget = budget;
        referenced.add(entry);
    }

    MediaFiles files() {
        return files;
    }

    Budget budget() {
        return budget;
    }

    Warnings warnings() {
        return warnings;
    }

    /** Whether this is the first time that a file's index is read. */
    boolean isFirstIndexOf(String path) {
        return indexed.add(path);
    }

    /** A file that must be here, unless it is on another host. */
    Optional<String> require(Reference reference) {
        budget.countUrl(reference.place(), reference.length());
        Optional<String> path = reference.path();
        if (path.isPresent() && files.lengthOf(path.get()).isEmpty()) {
            throw reference.place().fault("names " + path.get() + ", which is absent" + likelyCause(reference));
        }
        return path.map(found -> take(reference, found));
    }

    /** As {@link #require}, for what peers would trade if it were here. */
    Optional<String> requireShared(Reference reference) {
        noteIfElsewhere(reference);
        return require(reference);
    }

    /** As {@link #require}, for what is not media, and so may come from the provider's own site. */
    Optional<String> requireUnlessOnSite(Reference reference) {
        if (reference.isRootRelative()) {
            warnings.add("site", outsideTitle(reference));
            return Optional.empty();
        }
        return require(reference);
    }

    void requireKey(Reference reference) {
        if (reference.isWebUrl()) {
            warnings.add("key", reference.place() + " names a key on another host; it is not fetched or shared");
        }
        requireUnlessOnSite(reference).ifPresent(keys::add);
    }

    private static String outsideTitle(Reference reference) {
        return reference.place() + " names " + reference.uri() + ", outside the title;"
                + " like a URL on another host, it is not fetched or shared."
                + " Players ask for it where they got this file, so it fails through an agent";
    }

    /** A file that the title can do without. */
    Optional<String> takeIfPresent(Reference reference) {
        budget.countUrl(reference.place(), reference.length());
        return reference
                .pathIfValid()
                .filter(found -> files.lengthOf(found).isPresent())
                .map(found -> take(reference, found));
    }

    /** Returns the one copy of the path that all of the file's spans share. */
    private String take(Reference reference, String path) {
        noteIfBackslash(reference);
        referenced.add(path);
        return Objects.requireNonNull(referenced.floor(path));
    }

    void noteIfBackslash(Reference reference) {
        if (reference.hasBackslash()) {
            warnings.add(
                    "backslash",
                    reference.place() + ": " + reference.uri()
                            + " has a backslash, which only some players follow; write '/' between the names");
        }
    }

    void noteIfElsewhere(Reference reference) {
        if (reference.isElsewhere() && !reference.carriesItsContent()) {
            leadsElsewhere = true;
            warnings.add(
                    "elsewhere",
                    reference.place() + " names another host; the bytes that lie there are not fetched or shared");
        }
    }

    Span whole(Place place, String path, int startMillis) throws IOException {
        checkNotCutOff(place, path);
        return new Span(path, 0, files.lengthOf(path).orElseThrow(), startMillis);
    }

    Span part(Place place, String path, long offset, long length, int startMillis) {
        long fileLength = files.lengthOf(path).orElseThrow();
        if (offset + length > fileLength) {
            throw place.fault(
                    "the byte range ends at " + (offset + length) + ", but " + path + " has " + fileLength + " bytes");
        }
        return new Span(path, offset, length, startMillis);
    }

    /** A moment of the title in milliseconds. The title lasts at least until then. */
    int reach(Place place, double seconds) {
        int millis = Limits.checkedMillis(seconds, place);
        durationMillis = Math.max(durationMillis, millis);
        return millis;
    }

    /** A moment in milliseconds, or the title's end so far if that is sooner. */
    int within(double seconds) {
        return (int) Math.min(durationMillis, Math.round(seconds * 1000));
    }

    void addTrack(String name, String ladder, List<Span> spans) {
        if (spans.stream().anyMatch(span -> span.startMillis() != Span.SETUP)) {
            tracks.add(new Inspection.Track(name, ladder, spans));
        }
    }

    Inspection conclude(String entry) {
        if (tracks.isEmpty() && !leadsElsewhere) {
            throw new FormatException(entry + " leads to no segment among the files");
        }
        if (tracks.isEmpty()) {
            warnings.add("nothing", entry + " has all of its media on other hosts, so peers have nothing to trade");
        }
        return new Inspection(entry, durationMillis, tracks, referenced, keys, warnings.all());
    }

    /** An encrypted segment is not recognised as MP4, and so is passed. */
    private void checkNotCutOff(Place place, String path) throws IOException {
        boolean isMp4 = MP4_ENDINGS.contains(Inspector.ending(path));
        if (files.lengthOf(path).orElseThrow() == 0) {
            if (isMp4) {
                throw place.fault(path + " is empty");
            }
            warnings.add("empty", place + ": " + path + " is empty");
        } else if (isMp4 && foundWhole.add(path)) {
            try {
                Inspector.checkNotCutOff(files, path);
            } catch (FormatException e) {
                throw place.fault(e.getMessage());
            }
        }
    }

    private String likelyCause(Reference reference) {
        if (reference.uri().indexOf(NOT_UTF_8) >= 0) {
            return "; save " + reference.place().path() + " as UTF-8";
        }
        return files.lengthOf(reference.literalPath()).isPresent()
                ? "; to name " + reference.uri() + ", write % as %25, # as %23 and ? as %3F"
                : "";
    }
}
