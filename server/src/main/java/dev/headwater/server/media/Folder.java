package dev.headwater.server.media;

import dev.headwater.server.media.Inspection.Span;
import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** What a folder's playlists and manifests are to each other: which is the entry, and which show the same programme. */
final class Folder {
    static final Set<String> MEDIA_ENDINGS = Set.of(
            "mp4", "m4v", "m4a", "m4b", "mov", "3gp", "webm", "mkv", "mka", "avi", "flv", "wmv", "mpg", "mpeg", "ts",
            "mts", "m2ts", "ogv", "ogg", "opus", "mp3", "flac", "wav");
    private static final int MAX_OTHER_ENTRIES = 8;
    /** Packagers round a programme's length to a segment or so. */
    private static final int SAME_LENGTH_MILLIS = 10_000;

    private final MediaFiles files;
    private final Collection<String> paths;
    /** The playlists and manifests that no playlist names. */
    private final Set<String> roots = new TreeSet<>();

    private final Set<String> keys = new HashSet<>();

    Folder(MediaFiles files, Collection<String> paths) throws IOException {
        this.files = files;
        this.paths = paths;
        Set<String> playlists = withEnding(Inspector.PLAYLIST_ENDINGS);
        roots.addAll(playlists);
        roots.addAll(withEnding(Set.of(Inspector.MANIFEST_ENDING)));
        Budget budget = new Budget();
        for (String path : playlists) {
            read(path, budget).ifPresent(playlist -> survey(playlist, budget));
        }
    }

    /** Of HLS and DASH over the same files, HLS is the entry, since more players open it. */
    String entry() throws IOException {
        List<String> candidates = List.copyOf(roots.isEmpty() ? withEnding(MEDIA_ENDINGS) : roots);
        if (candidates.size() == 1 || paths.size() == 1) {
            return candidates.isEmpty() ? paths.iterator().next() : candidates.get(0);
        }
        if (candidates.isEmpty()) {
            throw new FormatException(
                    "found no HLS playlist (.m3u8), DASH manifest (.mpd) or media file to start from");
        }
        List<String> playlists = candidates.stream()
                .filter(path -> Inspector.PLAYLIST_ENDINGS.contains(Inspector.ending(path)))
                .toList();
        if (candidates.size() == 2
                && playlists.size() == 1
                && !Collections.disjoint(
                        timedFiles(Inspector.inspect(files, candidates.get(0)).tracks()),
                        timedFiles(Inspector.inspect(files, candidates.get(1)).tracks()))) {
            return playlists.get(0);
        }
        String some = candidates.stream().limit(5).collect(Collectors.joining(", "));
        throw new FormatException("which file should a player open? Name one as the entry (--entry): " + some
                + (candidates.size() > 5 ? ", ..." : ""));
    }

    /**
     * Adds the tracks that only another entry to the same programme leads to, so that its viewers get deadlines too.
     */
    Inspection complete(Inspection chosen) throws IOException {
        List<Inspection.Track> tracks = new ArrayList<>(chosen.tracks());
        List<String> warnings = new ArrayList<>(chosen.warnings());
        Set<String> allKeys = new HashSet<>(keys);
        allKeys.addAll(chosen.keys());
        List<String> others = roots.stream()
                .filter(root -> !chosen.referenced().contains(root))
                .limit(MAX_OTHER_ENTRIES)
                .toList();
        Budget budget = new Budget();
        for (String root : others) {
            try {
                budget.keepOnly(
                        tracks.stream().mapToLong(track -> track.spans().size()).sum(), tracks.size());
                Inspection other = Inspector.inspect(files, root, Inspector.Durations.UNKNOWN, budget);
                allKeys.addAll(other.keys());
                if (Math.abs(other.durationMillis() - chosen.durationMillis()) <= SAME_LENGTH_MILLIS) {
                    Set<String> timed = timedFiles(tracks);
                    other.tracks().stream()
                            .filter(track -> Collections.disjoint(timed, timedFiles(List.of(track))))
                            .forEach(track -> tracks.add(endingBy(chosen.durationMillis(), track)));
                    warnings.addAll(other.warnings());
                }
            } catch (FormatException e) {
                String consequence = budget.isExceeded() ? "is not checked or timed: " : "may not play: ";
                warnings.add(root + " is published too, but " + consequence + e.getMessage());
            }
        }
        return new Inspection(chosen.entry(), chosen.durationMillis(), tracks, chosen.referenced(), allKeys, warnings);
    }

    /** What is wrong with one that cannot be read is told when it is inspected. */
    private Optional<Playlist> read(String path, Budget budget) throws IOException {
        try {
            return Optional.of(Playlist.read(files, path, budget));
        } catch (FormatException unreadable) {
            if (budget.isExceeded()) {
                throw unreadable;
            }
            return Optional.empty();
        }
    }

    private void survey(Playlist playlist, Budget budget) {
        for (Playlist.Line line : playlist.lines()) {
            if (line.isKey()) {
                line.reference()
                        .flatMap(Reference::pathIfValid)
                        .filter(key -> files.lengthOf(key).isPresent())
                        .ifPresent(keys::add);
            }
            if (playlist.isMaster() || !line.isUri()) {
                line.references().forEach(reference -> {
                    budget.countUrl(line.place(), reference.length());
                    reference
                            .pathIfValid()
                            .filter(named -> !named.equals(playlist.path()))
                            .ifPresent(roots::remove);
                });
            }
        }
    }

    private Set<String> withEnding(Set<String> endings) {
        return paths.stream()
                .filter(path -> endings.contains(Inspector.ending(path)))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private static Set<String> timedFiles(List<Inspection.Track> tracks) {
        return tracks.stream()
                .flatMap(track -> track.spans().stream())
                .filter(span -> span.startMillis() != Span.SETUP)
                .map(Span::path)
                .collect(Collectors.toSet());
    }

    private static Inspection.Track endingBy(int millis, Inspection.Track track) {
        List<Span> spans = track.spans().stream()
                .map(span -> span.startMillis() <= millis
                        ? span
                        : new Span(span.path(), span.offset(), span.length(), millis))
                .toList();
        return new Inspection.Track(track.name(), track.ladder(), spans);
    }
}
