package dev.headwater.server.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.server.media.Inspection;
import dev.headwater.server.media.Inspector;
import dev.headwater.server.media.MediaFiles;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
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
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Builds a title's manifest. It decides which files peers may share, and gives each piece the time at which it plays.
 *
 * <p>Every file starts a new piece. A piece then belongs to one file, so a viewer of one rendition needs no byte of
 * another.
 */
final class ManifestBuilder {
    /**
     * Files with these extensions are never shared, even if no playlist names them. A playlist may fetch its key from a
     * key server while a copy of it lies in the folder.
     */
    private static final Set<String> KEY_EXTENSIONS = Set.of("key", "keyinfo");

    private static final int CHUNK_BYTES = 1 << 20;
    /** A piece counts once for each track that plays it, and thousands of tracks could all name one large file. */
    private static final int MAX_TIMED_PIECES = 1_000_000;

    private ManifestBuilder() {}

    static Manifest build(
            TitleId id, MediaFiles content, List<TitleFile> files, Inspection inspection, PieceHashes hashes)
            throws IOException {
        List<TitleFile> shared = new ArrayList<>();
        List<TitleFile> originOnly = new ArrayList<>();
        for (TitleFile file : files) {
            boolean isKey =
                    inspection.keys().contains(file.path()) || KEY_EXTENSIONS.contains(Inspector.ending(file.path()));
            (isKey || file.length() == 0 ? originOnly : shared).add(file);
        }
        PieceLayout layout = new PieceLayout(hashes.pieceLength(), shared);
        Metainfo metainfo = new Metainfo(id, layout, hashes.of(layout));
        InfoHash infoHash = Hashes.ofInfo(metainfo);
        Bytes fingerprint = fingerprint(infoHash, inspection.entry(), originOnly, content);
        return new Manifest(
                metainfo, infoHash, fingerprint, inspection.entry(), originOnly, timeline(layout, inspection));
    }

    /**
     * Hashes everything that makes two titles differ: the info hash, which covers the shared files, and also the entry
     * and the files that only the origin serves.
     */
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
        List<Timeline.Track> tracks = new ArrayList<>();
        long timedPieces = 0;
        for (Inspection.Track inspected : inspection.tracks()) {
            Timeline.Track track =
                    track(layout, fileIndex, inspected, renditionOf(inspected, inspection.durationMillis()));
            timedPieces += track.setup().size() + track.cues().size();
            if (timedPieces > MAX_TIMED_PIECES) {
                throw new FormatException(
                        inspected.name() + ": a title's tracks may play " + MAX_TIMED_PIECES + " pieces in all");
            }
            tracks.add(track);
        }
        return new Timeline(inspection.durationMillis(), tracks);
    }

    /**
     * Returns a track's ladder and average rate. A DASH track may cover only some periods, so the rate is taken over
     * the time from its first segment to its last.
     */
    private static Timeline.Rung renditionOf(Inspection.Track track, int durationMillis) {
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
            PieceLayout layout, Map<String, Integer> fileIndex, Inspection.Track track, Timeline.Rung rendition) {
        // The earliest span that touches a piece gives it its time. SETUP is less than any time, so it comes first.
        List<Inspection.Span> spans = new ArrayList<>(track.spans());
        spans.sort(Comparator.comparingInt(Inspection.Span::startMillis));
        BitSet timed = new BitSet();
        List<Integer> setup = new ArrayList<>();
        List<Timeline.Cue> cues = new ArrayList<>();
        for (Inspection.Span span : spans) {
            Integer file = fileIndex.get(span.path());
            if (file == null || span.length() == 0) {
                continue;
            }
            int first = layout.pieceAt(file, span.offset());
            int last = layout.pieceAt(file, span.offset() + span.length() - 1);
            for (int piece = timed.nextClearBit(first); piece <= last; piece = timed.nextClearBit(piece)) {
                timed.set(piece);
                if (span.startMillis() == Inspection.Span.SETUP) {
                    setup.add(piece);
                } else {
                    cues.add(new Timeline.Cue(piece, span.startMillis()));
                }
            }
        }
        setup.sort(Comparator.naturalOrder());
        cues.sort(Comparator.comparingInt(Timeline.Cue::startMillis).thenComparingInt(Timeline.Cue::piece));
        return new Timeline.Track(track.name(), setup, cues, rendition);
    }
}
