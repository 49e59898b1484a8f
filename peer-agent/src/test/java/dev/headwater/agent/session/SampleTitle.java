package dev.headwater.agent.session;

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

/** A title of a playlist and three segments. Each revision has other bytes under the same names. */
final class SampleTitle {
    static final TitleId ID = new TitleId("film");
    static final String ENTRY = "index.m3u8";
    /** The last segment is longer than a reader's first two chunks. */
    static final List<TitleFile> FILES = List.of(
            new TitleFile(ENTRY, 100),
            new TitleFile("s0.ts", 100_000),
            new TitleFile("s1.ts", 100_000),
            new TitleFile("s2.ts", 2 << 20));

    final Manifest manifest;
    private final PieceLayout layout = new PieceLayout(64 << 10, FILES);
    private final List<Bytes> contents = new ArrayList<>();

    SampleTitle(int revision) {
        Random random = new Random(revision);
        for (TitleFile file : FILES) {
            byte[] content = new byte[(int) file.length()];
            random.nextBytes(content);
            contents.add(Bytes.adopt(content));
        }
        ByteBuffer hashes = ByteBuffer.allocate(layout.pieceCount() * Metainfo.HASH_LENGTH);
        List<Timeline.Cue> cues = new ArrayList<>();
        for (int piece = 0; piece < layout.pieceCount(); piece++) {
            hashes.put(Hashes.ofPiece(layout, piece, piece(piece).buffer()).buffer());
            if (piece > 0) {
                cues.add(new Timeline.Cue(piece, (layout.fileOf(piece) - 1) * 2_000));
            }
        }
        Metainfo metainfo = new Metainfo(ID, layout, Bytes.adopt(hashes.array()));
        Timeline timeline = new Timeline(6_000, List.of(new Timeline.Track(ENTRY, List.of(0), cues)));
        manifest = new Manifest(metainfo, Hashes.ofInfo(metainfo), metainfo.hashOf(0), ENTRY, List.of(), timeline);
    }

    Bytes file(String path) {
        return contents.get(manifest.indexOf(path));
    }

    Bytes piece(int piece) {
        return contents.get(layout.fileOf(piece)).slice((int) layout.offsetInFile(piece), layout.lengthOf(piece));
    }
}
