package dev.headwater.server.media.internal.hls;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.server.MemoryFiles;
import dev.headwater.server.media.Inspection;
import dev.headwater.server.media.Inspection.Span;
import dev.headwater.server.media.Limits;
import dev.headwater.server.media.internal.mp4.Boxes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.Ladders;
import dev.headwater.swarm.title.TitleFile;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HlsInspectorTest {
    private static final String MASTER = """
            #EXTM3U
            #EXT-X-I-FRAME-STREAM-INF:BANDWIDTH=1,URI="v/frames.m3u8"
            #EXT-X-MEDIA:TYPE=AUDIO,NAME="a,URI=decoy",URI="audio.m3u8"
            #EXT-X-MEDIA:TYPE=AUDIO,NAME="muxed"
            #EXT-X-STREAM-INF:BANDWIDTH=2,CODECS="a,b"
            v/video.m3u8?x=1
            """;
    private static final String VIDEO = """
            #EXTM3U
            #EXT-X-KEY:METHOD=AES-128,URI="../secret.bin"
            #EXT-X-MAP:URI="all.mp4",BYTERANGE="10@0"
            #EXT-X-UNHEARD-OF:1
            #EXTINF:2.5,first
            #EXT-X-BYTERANGE:100@10
            all.mp4
            #EXT-X-GAP
            #EXTINF:1
            gone.mp4
            #EXTINF:2,
            #EXT-X-BYTERANGE:50
            ./all.mp4
            #EXT-X-ENDLIST
            """;

    private final MemoryFiles files = new MemoryFiles().with("a.ts", 9);

    private static MemoryFiles ladder() {
        return new MemoryFiles()
                .with("master.m3u8", MASTER)
                .with("v/video.m3u8", VIDEO)
                .with("v/frames.m3u8", media("#EXT-X-BYTERANGE:5@10\nall.mp4"))
                .with("v/all.mp4", 160)
                .with("audio.m3u8", media("a.aac"))
                .with("a.aac", 7)
                .with("secret.bin", 16)
                .with("poster.jpg", 3);
    }

    private static String media(String segment) {
        return "#EXTM3U\n#EXTINF:2,\n" + segment + "\n#EXT-X-ENDLIST\n";
    }

    @Test
    void followsAMasterToEveryTrack() throws IOException {
        Inspection title = ladder().inspect();

        assertThat(title.entry()).isEqualTo("master.m3u8");
        assertThat(title.durationMillis()).isEqualTo(5500);
        assertThat(title.tracks())
                .extracting(Inspection.Track::name)
                .containsExactly("v/video.m3u8", "audio.m3u8", "v/frames.m3u8");
        assertThat(title.tracks().get(0).spans())
                .containsExactly(
                        new Span("v/all.mp4", 0, 10, Span.SETUP),
                        new Span("v/all.mp4", 10, 100, 0),
                        new Span("v/all.mp4", 110, 50, 3500));
        assertThat(title.keys()).containsExactly("secret.bin");
        assertThat(title.referenced()).hasSize(7).doesNotContain("poster.jpg");
        assertThat(title.warnings()).isEmpty();
    }

    @Test
    void aPlaylistAsWindowsSavesItReadsTheSame() throws IOException {
        Inspection saved = ladder().with("v/video.m3u8", "\uFEFF" + VIDEO.replace("\n", " \t\r\n\r\n"))
                .inspect();

        assertThat(saved.tracks()).isEqualTo(ladder().inspect().tracks());
        assertThat(saved.warnings()).singleElement().asString().contains("v/video.m3u8", "byte-order mark");
    }

    @ParameterizedTest
    @CsvSource({
        "a b+[1].TS, a b+[1].TS",
        "a%20b.ts, a b.ts",
        "100%.ts, 100%.ts",
        "e\u0301.ts, \u00e9.ts",
        "x/../b.ts#t, b.ts"
    })
    void findsASegmentAsAPlayerWould(String uri, String file) throws IOException {
        assertThat(files.with("i.m3u8", media(uri)).with(file, 5).inspect().referenced())
                .contains(file);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            b.ts                          | i.m3u8, line 3: names b.ts, which is absent
            ../a.ts                       | i.m3u8, line 3: ../a.ts leaves the package
            %2e%2e/a.ts                   | leaves the package
            /etc/passwd                   | i.m3u8, line 3: /etc/passwd is a path on one machine
            C:\\films\\a.ts               | is a path on one machine
            file:///a.ts                  | is a path on one machine
            a.ts;a.ts                     | i.m3u8, line 4: no #EXTINF comes before
            #EXT-X-BYTERANGE:5@5;a.ts     | i.m3u8, line 3: the byte range ends at 10, but a.ts has 9 bytes
            #EXTINF:-1,;a.ts              | i.m3u8, line 3: #EXTINF must start with a number
            #EXTINF:999999999,;a.ts       | 7 days at most
            #EXT-X-GAP;gone.ts | i.m3u8 leads to no segment among the files
            """)
    void refusesNamingTheFileAndLine(String segment, String message) {
        assertThatThrownBy(files.with("i.m3u8", media(segment.replace(';', '\n')))::inspect)
                .isInstanceOf(FormatException.class)
                .hasMessageContaining(message);
    }

    @Test
    void refusesWhatIsNoFinishedPlaylist() {
        assertThatThrownBy(files.with("i.m3u8", "#EXTM3U\n#EXTINF:2,\na.ts\n")::inspect)
                .hasMessageContaining("live or cut off");
        assertThatThrownBy(files.with("i.m3u8", "<html>")::inspect).hasMessageContaining("does not start with #EXTM3U");
        assertThatThrownBy(files.with("i.m3u8", media("a.ts").getBytes(StandardCharsets.UTF_16))::inspect)
                .hasMessageContaining("save it as UTF-8");
        assertThatThrownBy(files.with("i.m3u8", Limits.MAX_PLAYLIST_BYTES + 1)::inspect)
                .hasMessageContaining("16 MiB at most");
    }

    @Test
    void aSegmentOnAnotherHostIsAWarning() throws IOException {
        Inspection title = files.with("i.m3u8", media("https://ads.example/x.ts\n#EXTINF:2,\na.ts"))
                .inspect();

        assertThat(title.tracks().get(0).spans()).containsExactly(new Span("a.ts", 0, 9, 2000));
        assertThat(title.warnings()).singleElement().asString().contains("line 3", "not fetched or shared");
    }

    @Test
    void aPlaylistWithAllOfItsMediaElsewhereSaysThatNothingIsShared() throws IOException {
        Inspection title =
                files.with("i.m3u8", media("https://cdn.example/a.ts")).inspect();

        assertThat(title.tracks()).isEmpty();
        assertThat(title.warnings()).last().asString().contains("nothing to trade");
    }

    @Test
    void eachTrackIsInTheLadderOfItsKind() throws IOException {
        assertThat(ladder().inspect().tracks())
                .extracting(Inspection.Track::ladder)
                .containsExactly(Ladders.MAIN, Ladders.AUDIO, Ladders.NONE);
    }

    @Test
    void everyMapIsSetupAndADiscontinuityKeepsTheClockRunning() throws IOException {
        files.with("one.bin", 1).with("two.bin", 2).with("b.ts", 3).with("i.m3u8", """
            #EXTM3U
            #EXT-X-PLAYLIST-TYPE:VOD
            #EXT-X-MAP:URI="one.bin"
            #EXTINF:4,
            a.ts
            #EXT-X-DISCONTINUITY
            #EXT-X-MAP:URI="two.bin"
            #EXTINF:1,
            b.ts
            """);

        assertThat(files.inspect().tracks().get(0).spans())
                .containsExactly(
                        new Span("one.bin", 0, 1, Span.SETUP), new Span("a.ts", 0, 9, 0),
                        new Span("two.bin", 0, 2, Span.SETUP), new Span("b.ts", 0, 3, 4000));
    }

    @Test
    void sessionDataVariablesAndWhatUnknownTagsNameComeAlong() throws IOException {
        files.with("about.json", 2)
                .with("k.bin", 16)
                .with("tile.jpg", 4)
                .with("tiles.m3u8", media("tile.jpg"))
                .with("v/i.m3u8", media("{$up}/a.ts").replace("#EXTINF", "#EXT-X-DEFINE:IMPORT=\"up\"\n#EXTINF"))
                .with("master.m3u8", """
            #EXTM3U
            #EXT-X-DEFINE:NAME="up",VALUE=".."
            #EXT-X-SESSION-DATA:DATA-ID="about",URI="about.json"
            #EXT-X-SESSION-KEY:METHOD=AES-128,URI="k.bin"
            #EXT-X-IMAGE-STREAM-INF:BANDWIDTH=1,URI="tiles.m3u8"
            #EXT-X-VENDOR:X-URI="absent.bin"
            #EXT-X-STREAM-INF:BANDWIDTH=2
            v/i.m3u8
            """);

        Inspection title = files.inspect();

        assertThat(title.referenced())
                .hasSameElementsAs(files.all().stream().map(TitleFile::path).toList());
        assertThat(title.tracks()).extracting(Inspection.Track::name).containsExactly("v/i.m3u8");
        assertThat(title.keys()).containsExactly("k.bin");
    }

    @Test
    void aSegmentThatIsCutOffIsRefused() {
        files.with("i.m3u8", media("b.M4S")).with("b.M4S", Arrays.copyOf(Boxes.box("moof", new byte[50]), 30));

        assertThatThrownBy(files::inspect).hasMessageContainingAll("i.m3u8, line 3: b.M4S", "cut off");
    }

    @Test
    void twoPossibleEntriesAskWhich() {
        assertThatThrownBy(files.with("one.m3u8", media("a.ts")).with("two.M3U8", media("a.ts"))::findEntry)
                .hasMessageContaining("--entry")
                .hasMessageEndingWith("one.m3u8, two.M3U8");
    }

    @Property(seed = "1", tries = 2000)
    void survivesDamage(@ForAll boolean inMaster, @ForAll long seed) throws IOException {
        byte[] whole = (inMaster ? MASTER : VIDEO).getBytes(UTF_8);

        ladder().with(inMaster ? "master.m3u8" : "v/video.m3u8", MemoryFiles.damaged(whole, whole.length, seed))
                .assertInspectedOrRefused();
    }

    @Test
    void aSegmentThatAnInterruptedCopyHasLeftIsNamed() throws IOException {
        files.with("index.m3u8", media("b.m4s"));
        assertThatThrownBy(() -> files.with("b.m4s", 0).inspect()).hasMessageContaining("b.m4s is empty");
        assertThatThrownBy(() -> files.with("b.m4s", Boxes.box("moof")).inspect())
                .hasMessageContaining("cut off after");
        assertThat(files.with("index.m3u8", media("a.ts"))
                        .with("a.ts", 0)
                        .inspect()
                        .warnings())
                .singleElement()
                .asString()
                .contains("a.ts is empty");
    }

    @Test
    void subtitlesWithAMadeUpLengthDoNotLengthenTheTitle() throws IOException {
        MemoryFiles title = ladder().with("master.m3u8", MASTER + "#EXT-X-MEDIA:TYPE=SUBTITLES,URI=\"text.m3u8\"\n")
                .with("text.m3u8", media("a.vtt").replace(":2,", ":9999999,"))
                .with("a.vtt", 6);
        assertThat(title.inspect().durationMillis()).isEqualTo(5500);
    }

    @Test
    void anInterstitialsListComesAlongAndWhatLiesElsewhereIsSaidTo() throws IOException {
        String breaks =
                "#EXT-X-DATERANGE:X-ASSET-LIST=\"ads.json\"\n#EXT-X-DATERANGE:X-ASSET-URI=\"https://ads.example/a\"\n";
        Inspection title = files.with("index.m3u8", media(breaks + "a.ts"))
                .with("ads.json", "{}")
                .inspect();
        assertThat(title.referenced()).contains("ads.json");
        assertThat(String.join("", title.warnings())).contains("asset list is not followed", "another host");
    }
}
