package dev.headwater.swarm.title;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ManifestTest {
    private final Manifest manifest = Samples.manifest();

    @Test
    void theTorrentIsPrivatePadsEveryFileButTheLastAndLeavesOutTheKey() {
        assertThat(manifest.metainfo().info().encode().text())
                .isEqualTo("d5:filesl"
                        + "d6:lengthi10e4:pathl10:index.m3u8ee"
                        + "d4:attr1:p6:lengthi65526e4:pathl4:.pad5:65526ee"
                        + "d6:lengthi98304e4:pathl1:v7:é 1.tsee"
                        + "d4:attr1:p6:lengthi32768e4:pathl4:.pad5:32768ee"
                        + "d6:lengthi100e4:pathl1:v4:z.tsee"
                        + "e4:name4:film12:piece lengthi65536e6:pieces80:" + "h".repeat(80) + "7:privatei1ee");
    }

    @Test
    void aPieceIsHashedWithItsPaddingAndTheLastOneWithout() {
        byte[] content = "0123456789".getBytes(UTF_8);
        byte[] last = new byte[100];

        assertThat(Hashes.ofPiece(manifest.layout(), 0, ByteBuffer.wrap(content))
                        .toArray())
                .isEqualTo(Hashes.digest("SHA-1").digest(Arrays.copyOf(content, Samples.PIECE)));
        assertThat(Hashes.ofPiece(manifest.layout(), 3, ByteBuffer.wrap(last)).toArray())
                .isEqualTo(Hashes.digest("SHA-1").digest(last));
    }

    @Property(seed = "1")
    void piecesCoverEveryFileExactly(
            @ForAll @Size(min = 1, max = 8) List<@LongRange(min = 1, max = 300_000) Long> lengths) {
        List<TitleFile> files = IntStream.range(0, lengths.size())
                .mapToObj(i -> new TitleFile("f" + i, lengths.get(i)))
                .toList();
        PieceLayout layout = new PieceLayout(Samples.PIECE, files);

        long[] covered = new long[files.size()];
        for (int piece = 0; piece < layout.pieceCount(); piece++) {
            int file = layout.fileOf(piece);
            assertThat(layout.offsetInFile(piece)).isEqualTo(covered[file]);
            assertThat(layout.pieceAt(file, covered[file])).isEqualTo(piece);
            covered[file] += layout.lengthOf(piece);
        }
        assertThat(Arrays.stream(covered).boxed().toList()).isEqualTo(lengths);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "/a", "a/", "a//b", "../a", "a/../b", ".pad/1", "a\\b", "a\nb"})
    void aPathCannotLeaveTheTitleOrHide(String path) {
        assertThatThrownBy(() -> new TitleFile(path, 1)).isInstanceOf(FormatException.class);
    }

    @Test
    void aBriefingComesBackWhole() {
        Tuning tuning = Tuning.DEFAULTS.with("cpa-ttl", "2").with("smpr-threshold", "0.05");

        Briefing read = Briefing.decode(new Briefing(manifest, "/announce", Policy.BASS, tuning, 40).encode());

        assertThat(List.of(read.tracker(), read.policy(), read.tuning(), read.originStreams()))
                .containsExactly("/announce", Policy.BASS, tuning, 40);
        assertThat(read.manifest().files()).isEqualTo(manifest.files());
        assertThat(read.manifest().timeline()).isEqualTo(manifest.timeline());
        assertThat(read.manifest().infoHash()).isEqualTo(manifest.infoHash());
        assertThat(read.manifest().isShared(read.manifest().indexOf("k.key"))).isFalse();
    }

    @Test
    void aPolicyOrSettingOfANewerOriginGivesWayToTheDefault() {
        Bytes newer = Dictionary.versioned(1)
                .put("manifest", manifest.toDictionary())
                .put("tracker", "/announce")
                .put("policy", "telepathy")
                .put("settings", Dictionary.builder().put("range", "7").build())
                .build()
                .encode();

        assertThat(Briefing.decode(newer))
                .extracting(Briefing::policy, Briefing::tuning)
                .containsExactly(Policy.DEFAULT, Tuning.DEFAULTS);
    }

    @Property(seed = "2", tries = 3000)
    void aBriefingSurvivesDamage(@ForAll long seed) {
        Bytes whole = new Briefing(manifest, "/announce", Policy.SMPR, Tuning.DEFAULTS, 40).encode();

        Samples.assertReadsOrRefuses(() -> Briefing.decode(Samples.damaged(whole, seed)));
    }
}
