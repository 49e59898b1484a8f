package dev.headwater.server.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.server.media.Inspection;
import dev.headwater.server.media.Inspector;
import dev.headwater.server.media.Limits;
import dev.headwater.server.media.MediaFiles;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.Metainfo;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.Timeline;
import dev.headwater.swarm.title.TitleFile;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Makes a title's manifest from its files: sorts out what peers may hold, hashes the pieces and times them. */
final class ManifestBuilder {
    /**
     * A playlist may fetch its key from elsewhere while a copy lies in the folder; these never enter a swarm either.
     */
    private static final Set<String> KEY_ENDINGS = Set.of("key", "keyinfo");

    private static final int CHUNK_BYTES = 1 << 20;

    private ManifestBuilder() {}

    static Manifest build(TitleId id, MediaFiles content, List<TitleFile> files, Inspection inspection)
            throws IOException {
        Set<String> keys = new HashSet<>(inspection.keys());
        keys.addAll(Inspector.keysNamedIn(
                content, files.stream().map(TitleFile::path).toList()));
        List<TitleFile> shared = new ArrayList<>();
        List<TitleFile> originOnly = new ArrayList<>();
        for (TitleFile file : files) {
            boolean isKey = keys.contains(file.path()) || KEY_ENDINGS.contains(Inspector.ending(file.path()));
            (isKey || file.length() == 0 ? originOnly : shared).add(file);
        }
        PieceLayout layout = new PieceLayout(
                Limits.pieceLengthFor(
                        shared.stream().mapToLong(TitleFile::length).sum()),
                shared);
        Metainfo metainfo = new Metainfo(id, layout, hashPieces(layout, content));
        InfoHash infoHash = Hashes.ofInfo(metainfo);
        Bytes fingerprint = fingerprint(infoHash, inspection.entry(), originOnly, content);
        return new Manifest(
                metainfo, infoHash, fingerprint, inspection.entry(), originOnly, timeline(layout, inspection));
    }

    private static Bytes hashPieces(PieceLayout layout, MediaFiles content) throws IOException {
        ByteBuffer hashes = ByteBuffer.allocate(layout.pieceCount() * Metainfo.HASH_LENGTH);
        for (int piece = 0; piece < layout.pieceCount(); piece++) {
            String path = layout.files().get(layout.fileOf(piece)).path();
            hashes.put(Hashes.ofPiece(
                            layout, piece, content.read(path, layout.offsetInFile(piece), layout.lengthOf(piece)))
                    .buffer());
        }
        return Bytes.adopt(hashes.array());
    }

    /** The info hash covers the shared files; this adds the rest of what makes two titles differ. */
    private static Bytes fingerprint(InfoHash infoHash, String entry, List<TitleFile> originOnly, MediaFiles content)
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
                        .map(track -> track(layout, fileIndex, track))
                        .toList());
    }

    private static Timeline.Track track(PieceLayout layout, Map<String, Integer> fileIndex, Inspection.Track track) {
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
        return new Timeline.Track(track.name(), setup, cues);
    }
}
