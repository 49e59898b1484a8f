package dev.headwater.server.media.internal.format;

import dev.headwater.server.media.Inspection;
import dev.headwater.server.media.Inspection.Span;
import dev.headwater.server.media.MediaFiles;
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

/**
 * Collects the files, tracks and warnings that a playlist or manifest leads to. It checks each file and byte range when
 * it is named, so that an error can give the line.
 */
public final class InspectionBuilder {

    private static final char REPLACEMENT_CHARACTER = '\uFFFD';

    private final MediaFiles files;
    private final String entry;
    private final Containers containers;
    private final List<Inspection.Track> tracks = new ArrayList<>();
    private final NavigableSet<String> referenced = new TreeSet<>();
    private final Set<String> keys = new TreeSet<>();
    private final Set<String> checkedSegments = new HashSet<>();
    private final Set<String> indexed = new HashSet<>();
    private final Warnings warnings = new Warnings();
    private final ParseBudget budget;

    private boolean namesOtherHosts;
    private int durationMillis;

    public InspectionBuilder(MediaFiles files, String entry, Containers containers, ParseBudget budget) {
        this.files = files;
        this.entry = entry;
        this.containers = containers;
        this.budget = budget;
        referenced.add(entry);
    }

    /** Returns the inspection of a title that is a single file, and so has a single track. */
    public static Inspection ofOneFile(String path, int durationMillis, List<Span> spans, List<String> warnings) {
        return new Inspection(
                path, durationMillis, List.of(new Inspection.Track(path, spans)), Set.of(path), Set.of(), warnings);
    }

    public Containers containers() {
        return containers;
    }

    public MediaFiles files() {
        return files;
    }

    public ParseBudget budget() {
        return budget;
    }

    public Warnings warnings() {
        return warnings;
    }

    /** Records that a file's index has been read, and returns whether that was the first time. */
    public boolean isFirstIndexOf(String path) {
        return indexed.add(path);
    }

    /** Includes a file that must exist, and returns its path. Returns empty if the file is on another host. */
    public Optional<String> require(UriReference reference) {
        budget.countUrl(reference.place(), reference.length());
        Optional<String> path = reference.path();
        if (path.isPresent() && files.lengthOf(path.get()).isEmpty()) {
            throw reference.place().error("names " + path.get() + ", which is absent" + likelyCause(reference));
        }
        return path.map(found -> include(reference, found));
    }

    /** Like {@link #require}, for media. It also warns if the media is on another host, where peers cannot share it. */
    public Optional<String> requireMedia(UriReference reference) {
        warnIfExternal(reference);
        return require(reference);
    }

    /**
     * Like {@link #require}, for a file that is not media. A URI that starts with a slash is only a warning, because
     * the publisher's own site may serve it.
     */
    public Optional<String> requireUnlessRootRelative(UriReference reference) {
        if (reference.isRootRelative()) {
            warnings.add("site", outsideTitle(reference));
            return Optional.empty();
        }
        return require(reference);
    }

    /** Includes a decryption key, and marks it so that peers never share it. */
    public void requireKey(UriReference reference) {
        if (reference.isWebUrl()) {
            warnings.add("key", reference.place() + " names a key on another host; it is not fetched or shared");
        }
        requireUnlessRootRelative(reference).ifPresent(keys::add);
    }

    private static String outsideTitle(UriReference reference) {
        return reference.place() + " names " + reference.uri() + ", outside the title;"
                + " like a URL on another host, it is not fetched or shared."
                + " Players ask for it where they got this file, so it fails through an agent";
    }

    /** Includes an optional file if it exists, and returns its path. */
    public Optional<String> includeIfPresent(UriReference reference) {
        budget.countUrl(reference.place(), reference.length());
        return reference
                .pathIfValid()
                .filter(found -> files.lengthOf(found).isPresent())
                .map(found -> include(reference, found));
    }

    /** Returns the set's own copy of the path, so that all of a file's spans share one string. */
    private String include(UriReference reference, String path) {
        warnIfBackslash(reference);
        referenced.add(path);
        return Objects.requireNonNull(referenced.floor(path));
    }

    public void warnIfBackslash(UriReference reference) {
        if (reference.hasBackslash()) {
            warnings.add(
                    "backslash",
                    reference.place() + ": " + reference.uri()
                            + " has a backslash, which only some players follow; write '/' between the names");
        }
    }

    public void warnIfExternal(UriReference reference) {
        if (reference.isExternal() && !reference.isDataUri()) {
            namesOtherHosts = true;
            warnings.add(
                    "elsewhere",
                    reference.place() + " names another host; the bytes that lie there are not fetched or shared");
        }
    }

    /** Returns the span of a segment that is a whole file, after checking that the file is not truncated. */
    public Span wholeFile(SourceLine place, String path, int startMillis) throws IOException {
        checkSegment(place, path);
        return new Span(path, 0, files.lengthOf(path).orElseThrow(), startMillis);
    }

    /** Returns the span of a segment that is a byte range, after checking that the range lies within the file. */
    public Span byteRange(SourceLine place, String path, long offset, long length, int startMillis) {
        long fileLength = files.lengthOf(path).orElseThrow();
        if (offset + length > fileLength) {
            throw place.error(
                    "the byte range ends at " + (offset + length) + ", but " + path + " has " + fileLength + " bytes");
        }
        return new Span(path, offset, length, startMillis);
    }

    /** Converts a time to milliseconds, and extends the title's duration to at least that time. */
    public int extendTo(SourceLine place, double seconds) {
        int millis = ParseLimits.checkedMillis(seconds, place);
        durationMillis = Math.max(durationMillis, millis);
        return millis;
    }

    /** Converts a time to milliseconds, capped at the title's duration so far. */
    public int clampToDuration(double seconds) {
        return (int) Math.min(durationMillis, Math.round(seconds * 1000));
    }

    /** Adds a track, unless it has only initialization data. */
    public void addTrack(String name, String ladder, List<Span> spans) {
        if (spans.stream().anyMatch(span -> span.startMillis() != Span.SETUP)) {
            tracks.add(new Inspection.Track(name, ladder, spans));
        }
    }

    public Inspection build() {
        if (tracks.isEmpty() && !namesOtherHosts) {
            throw new FormatException(entry + " leads to no segment among the files");
        }
        if (tracks.isEmpty()) {
            warnings.add("nothing", entry + " has all of its media on other hosts, so peers have nothing to trade");
        }
        return new Inspection(entry, durationMillis, tracks, referenced, keys, warnings.all());
    }

    /** Refuses an empty or truncated segment. An encrypted one passes, because no container format recognises it. */
    private void checkSegment(SourceLine place, String path) throws IOException {
        boolean isChecked = containers.checksSegment(path);
        if (files.lengthOf(path).orElseThrow() == 0) {
            if (isChecked) {
                throw place.error(path + " is empty");
            }
            warnings.add("empty", place + ": " + path + " is empty");
        } else if (isChecked && checkedSegments.add(path)) {
            try {
                containers.checkNotTruncated(files, path);
            } catch (FormatException e) {
                throw place.error(e.getMessage());
            }
        }
    }

    private String likelyCause(UriReference reference) {
        if (reference.uri().indexOf(REPLACEMENT_CHARACTER) >= 0) {
            return "; save " + reference.place().path() + " as UTF-8";
        }
        return files.lengthOf(reference.literalPath()).isPresent()
                ? "; to name " + reference.uri() + ", write % as %25, # as %23 and ? as %3F"
                : "";
    }
}
