package dev.headwater.loadtest;

import dev.headwater.loadtest.player.Programme;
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
import java.util.Optional;

/** Synthetic titles whose bytes are all zeros. */
public final class Titles {

    public static final int PIECE = 16 << 10;
    public static final int SEGMENT_MILLIS = 2_000;

    private Titles() {}

    /** A title with a playlist and one track for each rendition. Each segment has two pieces. */
    public static Manifest of(int segments, Timeline.Rung... renditions) {
        List<TitleFile> files = new ArrayList<>(List.of(new TitleFile("index.m3u8", PIECE)));
        List<Timeline.Track> tracks = new ArrayList<>();
        for (Timeline.Rung rendition : renditions) {
            List<Timeline.Cue> cues = new ArrayList<>();
            for (int segment = 0; segment < segments; segment++) {
                cues.add(new Timeline.Cue(2 * files.size() - 1, segment * SEGMENT_MILLIS));
                cues.add(new Timeline.Cue(2 * files.size(), segment * SEGMENT_MILLIS));
                files.add(new TitleFile(tracks.size() + "-" + segment + ".ts", 2 * PIECE));
            }
            tracks.add(new Timeline.Track("track" + tracks.size(), List.of(0), cues, rendition));
        }
        PieceLayout layout = new PieceLayout(PIECE, files);
        Bytes hash = Hashes.ofPiece(layout, 0, ByteBuffer.allocate(PIECE));
        Metainfo metainfo = new Metainfo(
                new TitleId("film"), layout, Bytes.fromHex(hash.hex().repeat(layout.pieceCount())));
        return new Manifest(
                metainfo,
                Hashes.ofInfo(metainfo),
                hash,
                "index.m3u8",
                List.of(),
                new Timeline(segments * SEGMENT_MILLIS, tracks));
    }

    public static Programme programme(int segments) {
        return Programme.of(of(segments, Timeline.Rung.NONE), Optional.empty(), Long.MAX_VALUE);
    }
}
