package dev.headwater.server.ingest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.server.MemoryFiles;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.Timeline;
import dev.headwater.swarm.title.Timeline.Cue;
import dev.headwater.swarm.title.TitleFile;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class ManifestBuilderTest {
    private final MemoryFiles files = new MemoryFiles()
            .with("index.m3u8", """
                    #EXTM3U
                    #EXT-X-KEY:METHOD=AES-128,URI="secret.bin"
                    #EXT-X-MAP:URI="init.mp4"
                    #EXTINF:2,
                    z.m4s
                    #EXTINF:3,
                    a.m4s
                    #EXT-X-ENDLIST
                    """)
            .with("a.m4s", 10)
            .with("init.mp4", 10)
            .with("z.m4s", 70_000)
            .with("secret.bin", 16)
            .with("forgotten.KEY", 16)
            .with("empty.txt", 0);

    @Test
    void keysNeverEnterTheTorrent() throws IOException {
        Manifest manifest = build();

        assertThat(manifest.layout().files())
                .extracting(TitleFile::path)
                .containsExactly("a.m4s", "index.m3u8", "init.mp4", "z.m4s");
        assertThat(manifest.files()).hasSize(7);
    }

    @Test
    void theKeyOfAPlaylistThatTheEntryDoesNotNameStaysOutOfTheTorrent() throws IOException {

        files.with("v/other.m3u8", "#EXTM3U\n#EXT-X-KEY:METHOD=AES-128,URI=\"other.bin\"\n")
                .with("v/other.bin", 16);

        Manifest manifest = build();

        assertThat(manifest.isShared(manifest.indexOf("v/other.bin"))).isFalse();
    }

    @Test
    void everyPieceOfASegmentIsDueWhenTheSegmentStarts() throws IOException {
        assertThat(build().timeline())
                .isEqualTo(new Timeline(
                        5000,
                        List.of(new Timeline.Track(
                                "index.m3u8", List.of(2), List.of(new Cue(3, 0), new Cue(4, 0), new Cue(0, 2000))))));
    }

    @Test
    void anotherKeyMakesAnotherRevisionOfTheSameTorrent() throws IOException {
        Manifest before = build();
        assertThat(build().revision()).isEqualTo(before.revision());

        files.with("secret.bin", "sixteen new ones");

        assertThat(build().infoHash()).isEqualTo(before.infoHash());
        assertThat(build().revision()).isNotEqualTo(before.revision());
    }

    @Test
    void thousandsOfTracksMayNotAllPlayOneLargeFile() {
        MemoryFiles title = new MemoryFiles()
                .with("a", 16 << 20)
                .with(
                        "m.mpd",
                        "<MPD><Period duration='PT1S'><AdaptationSet><SegmentTemplate media='a'/>"
                                + "<Representation/>".repeat(4000) + "</AdaptationSet></Period></MPD>");

        assertThatThrownBy(() -> ManifestBuilder.build(
                        new TitleId("film"), title, title.all(), title.inspect(), new PieceHashes(title, title.all())))
                .hasMessageContaining("1000000 pieces in all");
    }

    private Manifest build() throws IOException {
        return ManifestBuilder.build(
                new TitleId("film"),
                files,
                files.all(),
                files.inspect("index.m3u8"),
                new PieceHashes(files, files.all()));
    }
}
