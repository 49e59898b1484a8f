package dev.headwater.server.media.internal;

import dev.headwater.server.media.Inspection;
import dev.headwater.server.media.Inspection.Span;
import dev.headwater.server.media.MediaFiles;
import dev.headwater.server.media.internal.format.FileNames;
import dev.headwater.server.media.internal.format.ManifestFormat;
import dev.headwater.server.media.internal.format.ParseBudget;
import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * A folder that is published as one title. It may hold several playlists and manifests, so this class finds which one
 * is the entry, and which others play the same content.
 */
public final class TitleFolder {
    private static final int MAX_OTHER_ENTRIES = 8;

    /** Two entries whose durations differ by no more than this play the same content. Packagers round to a segment. */
    private static final int DURATION_TOLERANCE_MILLIS = 10_000;

    private final MediaFiles files;
    private final Collection<String> paths;

    /** The playlists and manifests that no other one names. Each of them could be the entry. */
    private final Set<String> roots = new TreeSet<>();

    private final Set<String> keys = new HashSet<>();

    public TitleFolder(MediaFiles files, Collection<String> paths) throws IOException {
        this.files = files;
        this.paths = paths;
        Formats.MANIFESTS.forEach(format -> roots.addAll(withExtension(format.extensions())));
        ParseBudget budget = new ParseBudget();
        for (ManifestFormat format : Formats.MANIFESTS) {
            for (String path : withExtension(format.extensions())) {
                scanLinks(format, path, budget);
            }
        }
    }

    /** Returns the file that a player should open. If several could be meant, it asks the publisher to choose. */
    public String findEntry() throws IOException {
        List<String> candidates = List.copyOf(roots.isEmpty() ? withExtension(FileNames.MEDIA_EXTENSIONS) : roots);
        if (candidates.size() == 1 || paths.size() == 1) {
            return candidates.isEmpty() ? paths.iterator().next() : candidates.get(0);
        }
        if (candidates.isEmpty()) {
            throw new FormatException(
                    "found no HLS playlist (.m3u8), DASH manifest (.mpd) or media file to start from");
        }
        if (candidates.size() == 2 && areTwoFormatsOverTheSameSegments(candidates.get(0), candidates.get(1))) {
            return Collections.min(candidates, Comparator.comparingInt(TitleFolder::formatRank));
        }
        String some = candidates.stream().limit(5).collect(Collectors.joining(", "));
        throw new FormatException("which file should a player open? Name one as the entry (--entry): " + some
                + (candidates.size() > 5 ? ", ..." : ""));
    }

    /**
     * Adds the tracks that only another entry to the same content leads to, such as a DASH manifest beside the HLS
     * playlist. Their pieces then have deadlines too, for the viewers who open that entry.
     */
    public Inspection withOtherEntries(Inspection chosen) throws IOException {
        List<Inspection.Track> tracks = new ArrayList<>(chosen.tracks());
        List<String> warnings = new ArrayList<>(chosen.warnings());
        Set<String> allKeys = new HashSet<>(keys);
        allKeys.addAll(chosen.keys());
        List<String> others = roots.stream()
                .filter(root -> !chosen.referenced().contains(root))
                .limit(MAX_OTHER_ENTRIES)
                .toList();
        ParseBudget budget = new ParseBudget();
        for (String root : others) {
            try {
                budget.resetTo(
                        tracks.stream().mapToLong(track -> track.spans().size()).sum(), tracks.size());
                Inspection other = EntryReader.readTimed(files, root, budget);
                allKeys.addAll(other.keys());
                if (Math.abs(other.durationMillis() - chosen.durationMillis()) <= DURATION_TOLERANCE_MILLIS) {
                    Set<String> timed = timedFiles(tracks);
                    other.tracks().stream()
                            .filter(track -> Collections.disjoint(timed, timedFiles(List.of(track))))
                            .forEach(track -> tracks.add(clampedTo(chosen.durationMillis(), track)));
                    warnings.addAll(other.warnings());
                }
            } catch (FormatException e) {
                String consequence = budget.isExceeded() ? "is not checked or timed: " : "may not play: ";
                warnings.add(root + " is published too, but " + consequence + e.getMessage());
            }
        }
        return new Inspection(chosen.entry(), chosen.durationMillis(), tracks, chosen.referenced(), allKeys, warnings);
    }

    /** Skips a manifest that cannot be read. Its error is reported later, if it is inspected. */
    private void scanLinks(ManifestFormat format, String path, ParseBudget budget) throws IOException {
        Consumer<String> onChild = child -> {
            if (!child.equals(path)) {
                roots.remove(child);
            }
        };
        Consumer<String> onKey = key -> {
            if (files.lengthOf(key).isPresent()) {
                keys.add(key);
            }
        };
        try {
            format.scanLinks(files, path, budget, onChild, onKey);
        } catch (FormatException unreadable) {
            if (budget.isExceeded()) {
                throw unreadable;
            }
        }
    }

    private boolean areTwoFormatsOverTheSameSegments(String first, String second) throws IOException {
        return formatRank(first) != formatRank(second)
                && !Collections.disjoint(
                        timedFiles(EntryReader.readTimed(files, first, new ParseBudget())
                                .tracks()),
                        timedFiles(EntryReader.readTimed(files, second, new ParseBudget())
                                .tracks()));
    }

    /** Returns the position of a manifest's format in the order of preference. Any other file ranks last. */
    private static int formatRank(String path) {
        return (int) Formats.MANIFESTS.stream()
                .takeWhile(format -> !format.extensions().contains(FileNames.extension(path)))
                .count();
    }

    private Set<String> withExtension(Set<String> extensions) {
        return paths.stream()
                .filter(path -> extensions.contains(FileNames.extension(path)))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private static Set<String> timedFiles(List<Inspection.Track> tracks) {
        return tracks.stream()
                .flatMap(track -> track.spans().stream())
                .filter(span -> span.startMillis() != Span.SETUP)
                .map(Span::path)
                .collect(Collectors.toSet());
    }

    private static Inspection.Track clampedTo(int endMillis, Inspection.Track track) {
        List<Span> spans = track.spans().stream()
                .map(span -> span.startMillis() <= endMillis
                        ? span
                        : new Span(span.path(), span.offset(), span.length(), endMillis))
                .toList();
        return new Inspection.Track(track.name(), track.ladder(), spans);
    }
}
