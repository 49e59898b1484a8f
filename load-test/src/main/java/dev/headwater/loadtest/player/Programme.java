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
 * The sequence of requests that a player makes for a title. It covers one video rendition and one audio track, and no
 * subtitles.
 *
 * @param parts first the parts that are needed before anything can play, such as playlists and initialisation segments,
 *     and then the media in playback order
 * @param opening how many parts are needed before anything can play
 * @param durationMillis how much of the title the parts cover
 */
public record Programme(Manifest manifest, List<Part> parts, int opening, int durationMillis) {

    /** Consecutive pieces of one file that are needed from the same moment, such as an HLS segment. */
    public record Part(int firstPiece, int lastPiece, int startMillis, int endMillis) {

        int pieces() {
            return lastPiece - firstPiece + 1;
        }
    }

    /**
     * Builds the sequence for the named rendition, or else for the one with the highest bit rate.
     *
     * @param longestMillis how much of the title to play, at most
     */
    public static Programme of(Manifest manifest, Optional<String> rendition, long longestMillis) {
        PieceLayout layout = manifest.layout();
        PieceTimes times = new PieceTimes(manifest.timeline(), layout.pieceCount());
        List<Timeline.Track> tracks = tracksOf(manifest, rendition);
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
        List<Part> parts = mergeAdjacent(layout, first.stream().map(piece -> new Part(piece, piece, 0, 0)));
        int opening = parts.size();
        tracks.stream()
                .flatMap(track -> mergeAdjacent(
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
        // At least one part counts as media. In a short file, all the media may be in the piece that holds the index.
        return new Programme(manifest, List.copyOf(parts), Math.min(opening, parts.size() - 1), (int)
                Math.min(longestMillis, manifest.timeline().durationMillis()));
    }

    /** The total number of bytes that one viewer reads. */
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

    private static List<Timeline.Track> tracksOf(Manifest manifest, Optional<String> rendition) {
        List<Timeline.Track> all = manifest.timeline().tracks();
        List<Timeline.Track> main = onLadder(all, Ladders.MAIN).toList();
        Optional<Timeline.Track> chosen = main.stream()
                .filter(track -> rendition.map(track.name()::equals).orElse(true))
                .max(Comparator.comparingInt(track -> track.rung().bytesPerSecond()));
        if (rendition.isPresent() && chosen.isEmpty()) {
            throw main.isEmpty()
                    ? new FormatException("'" + manifest.id() + "' has no renditions to choose from")
                    : Spelling.unknownAmong(
                            rendition.get(),
                            "a rendition of '" + manifest.id() + "'",
                            main.stream().map(Timeline.Track::name).toList());
        }
        // If the title has a bit-rate ladder, a track outside it holds still pictures for seeking, and is not played.
        Stream<Timeline.Track> video = main.isEmpty() ? onLadder(all, Ladders.NONE) : chosen.stream();
        return Stream.of(video, onLadder(all, Ladders.AUDIO).limit(1))
                .flatMap(some -> some)
                .toList();
    }

    private static Stream<Timeline.Track> onLadder(List<Timeline.Track> tracks, String ladder) {
        return tracks.stream().filter(track -> track.rung().ladder().equals(ladder));
    }

    private static List<Part> mergeAdjacent(PieceLayout layout, Stream<Part> pieces) {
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
