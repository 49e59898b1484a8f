package dev.headwater.server.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.server.media.Inspection;
import dev.headwater.server.media.Inspector;
import dev.headwater.server.media.MediaFiles;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.Ladders;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.Metainfo;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.Timeline;
import dev.headwater.swarm.title.TitleFile;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Makes a title's manifest from its files: sorts out what peers may hold, and times the pieces. */
final class ManifestBuilder {
    /**
     * A playlist may fetch its key from elsewhere while a copy lies in the folder; these never enter a swarm either.
     */
    private static final Set<String> KEY_ENDINGS = Set.of("key", "keyinfo");

    private static final int CHUNK_BYTES = 1 << 20;

    private ManifestBuilder() {}

    static Manifest build(
            TitleId id, MediaFiles content, List<TitleFile> files, Inspection inspection, PieceHashes hashes)
            throws IOException {
        List<TitleFile> shared = new ArrayList<>();
        List<TitleFile> originOnly = new ArrayList<>();
        for (TitleFile file : files) {
            boolean isKey =
                    inspection.keys().contains(file.path()) || KEY_ENDINGS.contains(Inspector.ending(file.path()));
            (isKey || file.length() == 0 ? originOnly : shared).add(file);
        }
        PieceLayout layout = new PieceLayout(hashes.pieceLength(), shared);
        Metainfo metainfo = new Metainfo(id, layout, hashes.of(layout));
        InfoHash infoHash = Hashes.ofInfo(metainfo);
        Bytes fingerprint = fingerprint(infoHash, inspection.entry(), originOnly, content);
        return new Manifest(
                metainfo, infoHash, fingerprint, inspection.entry(), originOnly, timeline(layout, inspection));
    }

    /** The info hash covers the shared files; this adds the rest of what makes two titles differ. */
    static Bytes fingerprint(InfoHash infoHash, String entry, List<TitleFile> originOnly, MediaFiles content)
            throws IOException {
        MessageDigest digest = Hashes.digest("SHA-256");
        digest.update(infoHash.bytes().buffer());
        digest.update((entry + "\n").getBytes(UTF_8));
        for (TitleFile file : originOnly) {
            digest.update((file.path() + "\n" + file.length() + "\n").getBytes(UTF_8));
            for (long offset = 0; offset < file.length(); offset += CHUNK_BYTES) {
                digest.update(content.read(file.path(), offset, (int) Math.min(CHUNK_BYTES, file.length() - offset)));
            }
        }
        return Bytes.adopt(digest.digest());
    }

    private static Timeline timeline(PieceLayout layout, Inspection inspection) {
        Map<String, Integer> fileIndex = new HashMap<>();
        layout.files().forEach(file -> fileIndex.put(file.path(), fileIndex.size()));
        return new Timeline(
                inspection.durationMillis(),
                inspection.tracks().stream()
                        .map(track -> track(layout, fileIndex, track, rungOf(track, inspection.durationMillis())))
                        .toList());
    }

    /** A track may cover only some periods, so its rate goes by the time from its first segment to its last. */
    private static Timeline.Rung rungOf(Inspection.Track track, int durationMillis) {
        List<Inspection.Span> timed = track.spans().stream()
                .filter(span -> span.startMillis() != Inspection.Span.SETUP)
                .toList();
        if (track.ladder().equals(Ladders.NONE) || timed.isEmpty()) {
            return Timeline.Rung.NONE;
        }
        int first = timed.get(0).startMillis();
        double covered = (double) (timed.get(timed.size() - 1).startMillis() - first)
                * timed.size()
                / Math.max(1, timed.size() - 1);
        double millis = Math.max(1, covered > 0 ? Math.min(covered, durationMillis - first) : durationMillis - first);
        double bytes =
                (double) timed.stream().mapToLong(Inspection.Span::length).sum();
        return new Timeline.Rung(track.ladder(), (int) (1000 * bytes / millis));
    }

    private static Timeline.Track track(
            PieceLayout layout, Map<String, Integer> fileIndex, Inspection.Track track, Timeline.Rung rung) {
        // SETUP is less than any time, so a piece with setup bytes in it ends up as a setup piece.
        SortedMap<Integer, Integer> earliest = new TreeMap<>();
        for (Inspection.Span span : track.spans()) {
            Integer file = fileIndex.get(span.path());
            if (file != null && span.length() > 0) {
                IntStream.rangeClosed(
                                layout.pieceAt(file, span.offset()),
                                layout.pieceAt(file, span.offset() + span.length() - 1))
                        .forEach(piece -> earliest.merge(piece, span.startMillis(), Math::min));
            }
        }
        List<Integer> setup = new ArrayList<>();
        List<Timeline.Cue> cues = new ArrayList<>();
        earliest.forEach((piece, millis) -> {
            if (millis == Inspection.Span.SETUP) {
                setup.add(piece);
            } else {
                cues.add(new Timeline.Cue(piece, millis));
            }
        });
        cues.sort(Comparator.comparingInt(Timeline.Cue::startMillis));
        return new Timeline.Track(track.name(), setup, cues, rung);
    }
}
