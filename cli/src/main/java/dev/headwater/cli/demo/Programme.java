package dev.headwater.cli.demo;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.Timeline;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The requests that a player makes for a title's first track, in order.
 *
 * @param durationMillis how much of the title they cover
 */
record Programme(Manifest manifest, List<Part> parts, int durationMillis) {
    /** Consecutive pieces of one file that are needed from the same moment, such as an HLS segment. */
    record Part(int firstPiece, int lastPiece, int startMillis) {}

    static Programme of(Manifest manifest, int longestMillis) {
        PieceLayout layout = manifest.layout();
        Timeline.Track track = manifest.timeline().tracks().stream()
                .findFirst()
                .orElseThrow(() -> new FormatException(manifest.entry() + " has all of its media on other hosts"));
        int entryPiece = layout.pieceAt(manifest.indexOf(manifest.entry()), 0);
        Map<Integer, Integer> starts = new LinkedHashMap<>(Map.of(entryPiece, 0));
        track.setup().forEach(piece -> starts.putIfAbsent(piece, 0));
        track.cues().stream()
                .filter(cue -> cue.startMillis() < longestMillis)
                .forEach(cue -> starts.putIfAbsent(cue.piece(), cue.startMillis()));
        Deque<Part> parts = new ArrayDeque<>();
        starts.forEach((piece, startMillis) -> {
            Part last = parts.peekLast();
            boolean continues = last != null
                    && last.startMillis() == startMillis
                    && last.lastPiece() == piece - 1
                    && layout.offsetInFile(piece) > 0;
            parts.add(new Part(continues ? parts.removeLast().firstPiece() : piece, piece, startMillis));
        });
        return new Programme(
                manifest,
                List.copyOf(parts),
                Math.min(longestMillis, manifest.timeline().durationMillis()));
    }

    /** What one viewer reads in all. */
    long bytes() {
        return parts.stream().mapToLong(this::lengthOf).sum();
    }

    long lengthOf(Part part) {
        return IntStream.rangeClosed(part.firstPiece(), part.lastPiece())
                .mapToLong(manifest.layout()::lengthOf)
                .sum();
    }
}
