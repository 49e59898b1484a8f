package dev.headwater.browser;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.Metainfo;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.Timeline;
import dev.headwater.swarm.title.TitleFile;
import dev.headwater.swarm.title.TitleId;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** A made-up title of two-second segments, each of two and a half pieces, and a key that stays out of the swarm. */
final class Film {
    static final int SEGMENT_MILLIS = 2_000;
    static final int PIECE_BYTES = 16 << 10;
    static final int SEGMENT_BYTES = 5 * PIECE_BYTES / 2;

    final List<Bytes> segments = new ArrayList<>();
    final Manifest manifest;

    Film(int segmentCount) {
        Random random = new Random(1);
        List<TitleFile> files = new ArrayList<>();
        for (int segment = 0; segment < segmentCount; segment++) {
            byte[] content = new byte[SEGMENT_BYTES];
            random.nextBytes(content);
            segments.add(Bytes.adopt(content));
            files.add(new TitleFile(pathOf(segment), SEGMENT_BYTES));
        }
        PieceLayout layout = new PieceLayout(PIECE_BYTES, files);
        ByteBuffer hashes = ByteBuffer.allocate(layout.pieceCount() * Metainfo.HASH_LENGTH);
        List<Timeline.Cue> cues = new ArrayList<>();
        for (int piece = 0; piece < layout.pieceCount(); piece++) {
            hashes.put(
                    Hashes.ofPiece(layout, piece, piece(layout, piece).buffer()).buffer());
            cues.add(new Timeline.Cue(piece, layout.fileOf(piece) * SEGMENT_MILLIS));
        }
        Metainfo metainfo = new Metainfo(new TitleId("film"), layout, Bytes.adopt(hashes.array()));
        Timeline timeline =
                new Timeline(segmentCount * SEGMENT_MILLIS, List.of(new Timeline.Track("vidéo", List.of(), cues)));
        manifest = new Manifest(
                metainfo,
                Hashes.ofInfo(metainfo),
                metainfo.hashOf(0),
                pathOf(0),
                List.of(new TitleFile("key", 16)),
                timeline);
    }

    static String pathOf(int segment) {
        return "scène " + segment + ".ts";
    }

    Bytes piece(int piece) {
        return piece(manifest.layout(), piece);
    }

    private Bytes piece(PieceLayout layout, int piece) {
        return segments.get(layout.fileOf(piece)).slice((int) layout.offsetInFile(piece), layout.lengthOf(piece));
    }
}
