package dev.headwater.loadtest.player;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.format.Spelling;
import dev.headwater.swarm.title.Ladders;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.title.Timeline;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The requests that a player makes for a title, in order: for one track of each ladder, without subtitles.
 *
 * @param parts first those that no moment can play without, such as playlists, and then the rest by their start
 * @param opening how many are of the first kind
 * @param durationMillis how much of the title they cover
 */
public record Programme(Manifest manifest, List<Part> parts, int opening, int durationMillis) {

    /** Consecutive pieces of one file that are needed from the same moment, such as an HLS segment. */
    public record Part(int firstPiece, int lastPiece, int startMillis, int endMillis) {

        int pieces() {
            return lastPiece - firstPiece + 1;
        }
    }

    /** Plays the track of the main ladder that the rung names, or else the heaviest. */
    public static Programme of(Manifest manifest, Optional<String> rung, long longestMillis) {
        PieceLayout layout = manifest.layout();
        PieceTimes times = new PieceTimes(manifest.timeline(), layout.pieceCount());
        List<Timeline.Track> tracks = tracksOf(manifest, rung);
        Set<Integer> first = new LinkedHashSet<>();
        int entry = manifest.indexOf(manifest.entry());
        if (manifest.isShared(entry)) {
            IntStream.rangeClosed(
                            layout.pieceAt(entry, 0),
                            layout.pieceAt(entry, layout.files().get(entry).length() - 1))
                    .takeWhile(piece -> !times.isTimed(piece))
                    .forEach(first::add);
        }
        tracks.forEach(track -> first.addAll(track.setup()));
        List<Part> parts = join(layout, first.stream().map(piece -> new Part(piece, piece, 0, 0)));
        int opening = parts.size();
        tracks.stream()
                .flatMap(track -> join(
                        layout,
                        track.cues().stream()
                                .filter(cue -> cue.startMillis() < longestMillis && first.add(cue.piece()))
                                .map(cue -> new Part(
                                        cue.piece(), cue.piece(), cue.startMillis(), times.endMillis(cue.piece()))))
                        .stream())
                .sorted(Comparator.comparingInt(Part::startMillis))
                .forEachOrdered(parts::add);
        if (tracks.isEmpty() || parts.isEmpty()) {
            throw new FormatException(manifest.entry() + " has nothing to play that lies on this server");
        }
        // All that plays of a short file may lie in the piece that holds its index.
        return new Programme(manifest, List.copyOf(parts), Math.min(opening, parts.size() - 1), (int)
                Math.min(longestMillis, manifest.timeline().durationMillis()));
    }

    /** What one viewer reads in all. */
    public long bytes() {
        return parts.stream().mapToLong(this::lengthOf).sum();
    }

    public long bytesPerSecond() {
        return 1000 * bytes() / Math.max(1, durationMillis);
    }

    long lengthOf(Part part) {
        return IntStream.rangeClosed(part.firstPiece(), part.lastPiece())
                .mapToLong(manifest.layout()::lengthOf)
                .sum();
    }

    private static List<Timeline.Track> tracksOf(Manifest manifest, Optional<String> rung) {
        List<Timeline.Track> all = manifest.timeline().tracks();
        List<Timeline.Track> main = onLadder(all, Ladders.MAIN).toList();
        Optional<Timeline.Track> chosen = main.stream()
                .filter(track -> rung.map(track.name()::equals).orElse(true))
                .max(Comparator.comparingInt(track -> track.rung().bytesPerSecond()));
        if (rung.isPresent() && chosen.isEmpty()) {
            throw main.isEmpty()
                    ? new FormatException("'" + manifest.id() + "' has no rungs to choose from")
                    : Spelling.unknownAmong(
                            rung.get(),
                            "a rung of '" + manifest.id() + "'",
                            main.stream().map(Timeline.Track::name).toList());
        }
        // Beside a ladder, a track that is on none is one of still pictures for seeking.
        Stream<Timeline.Track> picture = main.isEmpty() ? onLadder(all, Ladders.NONE) : chosen.stream();
        return Stream.of(picture, onLadder(all, Ladders.AUDIO).limit(1))
                .flatMap(some -> some)
                .toList();
    }

    private static Stream<Timeline.Track> onLadder(List<Timeline.Track> tracks, String ladder) {
        return tracks.stream().filter(track -> track.rung().ladder().equals(ladder));
    }

    private static List<Part> join(PieceLayout layout, Stream<Part> pieces) {
        List<Part> parts = new ArrayList<>();
        pieces.forEachOrdered(piece -> {
            Part last = parts.isEmpty() ? null : parts.get(parts.size() - 1);
            if (last != null
                    && last.startMillis() == piece.startMillis()
                    && last.lastPiece() == piece.firstPiece() - 1
                    && layout.offsetInFile(piece.firstPiece()) > 0) {
                parts.set(
                        parts.size() - 1,
                        new Part(last.firstPiece(), piece.lastPiece(), last.startMillis(), last.endMillis()));
            } else {
                parts.add(piece);
            }
        });
        return parts;
    }
}
