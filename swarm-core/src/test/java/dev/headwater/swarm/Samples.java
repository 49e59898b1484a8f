package dev.headwater.swarm;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.Metainfo;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.Timeline;
import dev.headwater.swarm.title.TitleFile;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;

/** Titles and damage for the tests of several packages. */
public final class Samples {
    public static final int PIECE = 64 << 10;

    private Samples() {}

    public static Bytes ascii(String text) {
        return Bytes.adopt(text.getBytes(ISO_8859_1));
    }

    public static PeerId peerId(int number) {
        return new PeerId(ascii(String.format("peer-%015d", number)));
    }

    public static PeerAddress address(int number) {
        return new PeerAddress(Bytes.adopt(new byte[] {127, 0, 0, 1}), 1000 + number);
    }

    public static BitSet pieces(int from, int to) {
        BitSet pieces = new BitSet();
        pieces.set(from, to);
        return pieces;
    }

    /** A playlist in piece 0, a segment of a piece and a half, a segment of 100 bytes, and a key. */
    public static Manifest manifest() {
        PieceLayout layout = new PieceLayout(
                PIECE,
                List.of(
                        new TitleFile("index.m3u8", 10),
                        new TitleFile("v/é 1.ts", PIECE * 3 / 2),
                        new TitleFile("v/z.ts", 100)));
        Metainfo metainfo = new Metainfo(new TitleId("film"), layout, ascii("h".repeat(80)));
        List<Timeline.Cue> cues = List.of(new Timeline.Cue(1, 0), new Timeline.Cue(2, 0), new Timeline.Cue(3, 2000));
        Timeline timeline = new Timeline(4000, List.of(new Timeline.Track("index.m3u8", List.of(0), cues)));
        return new Manifest(
                metainfo,
                Hashes.ofInfo(metainfo),
                ascii("r".repeat(16)),
                "index.m3u8",
                List.of(new TitleFile("k.key", 16)),
                timeline);
    }

    /** The bytes with a few of them changed, and sometimes cut short. */
    public static Bytes damaged(Bytes whole, long seed) {
        Random random = new Random(seed);
        byte[] bytes = whole.toArray();
        for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
            bytes[random.nextInt(bytes.length)] =
                    (byte) (random.nextBoolean() ? random.nextInt(256) : '0' + random.nextInt(10));
        }
        return Bytes.adopt(random.nextInt(5) == 0 ? Arrays.copyOf(bytes, random.nextInt(bytes.length)) : bytes);
    }

    /** A parser may take bad input or refuse it, but may not fail in any other way. */
    public static void assertReadsOrRefuses(Runnable parse) {
        assertThat(catchThrowable(parse::run))
                .satisfiesAnyOf(
                        thrown -> assertThat(thrown).isNull(),
                        thrown -> assertThat(thrown).isInstanceOf(FormatException.class));
    }
}
