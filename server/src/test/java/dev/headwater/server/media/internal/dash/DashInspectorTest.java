package dev.headwater.server.media.internal.dash;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.server.MemoryFiles;
import dev.headwater.server.media.Inspection;
import dev.headwater.server.media.Inspection.Span;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.Ladders;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DashInspectorTest {
    private static final String PERIODS = """
        <?xml version="1.0"?>
        <MPD xmlns="urn:mpeg:dash:schema:mpd:2011" mediaPresentationDuration="PT9S">
          <BaseURL>media/</BaseURL>
          <Period duration="PT4S">
            <AdaptationSet mimeType="audio/mp4" lang="en">
              <Representation id="sound" bandwidth="1">
                <BaseURL>../sound.bin</BaseURL>
                <SegmentList duration="2">
                  <Initialization range="0-9"/>
                  <SegmentURL mediaRange="10-49"/>
                  <SegmentURL mediaRange="50-"/>
                </SegmentList>
              </Representation>
            </AdaptationSet>
            <AdaptationSet mimeType="video/mp4">
              <SegmentTemplate timescale="10" duration="20" initialization="$RepresentationID$.ini"/>
              <Representation id="a" bandwidth="5">
                <SegmentTemplate startNumber="9" media="$RepresentationID$-$Number%03d$.seg?x=1"/>
              </Representation>
            </AdaptationSet>
          </Period>
          <Period>
            <AdaptationSet contentType="video">
              <Representation id="b" bandwidth="7">
                <SegmentTemplate timescale="10" presentationTimeOffset="100" media="$Bandwidth$$$$Time$.seg">
                  <SegmentTimeline><S t="100" d="10"/><S d="20" r="-1"/></SegmentTimeline>
                </SegmentTemplate>
              </Representation>
            </AdaptationSet>
          </Period>
        </MPD>
        """;

    private final MemoryFiles files = new MemoryFiles()
            .with("m.mpd", PERIODS)
            .with("sound.bin", 80)
            .with("media/a.ini", 1)
            .with("media/a-009.seg", 2)
            .with("media/a-010.seg", 3)
            .with("media/7$100.seg", 4)
            .with("media/7$110.seg", 5)
            .with("media/7$130.seg", 6);

    private static String manifest(String seconds, String representation) {
        return "<MPD mediaPresentationDuration='PT" + seconds + "S'><Period><AdaptationSet>\n<Representation id='r'>\n"
                + representation + "</Representation></AdaptationSet></Period></MPD>";
    }

    @Test
    void aTrackRunsOnThroughThePeriodsByNumberByTimeOrByList() throws IOException {
        Inspection title = files.inspect();

        assertThat(title.durationMillis()).isEqualTo(9000);
        assertThat(title.tracks())
                .containsExactly(
                        new Inspection.Track(
                                "m.mpd#a",
                                Ladders.MAIN,
                                List.of(
                                        new Span("media/a.ini", 0, 1, Span.SETUP),
                                        new Span("media/a-009.seg", 0, 2, 0),
                                        new Span("media/a-010.seg", 0, 3, 2000),
                                        new Span("media/7$100.seg", 0, 4, 4000),
                                        new Span("media/7$110.seg", 0, 5, 5000),
                                        new Span("media/7$130.seg", 0, 6, 7000))),
                        new Inspection.Track(
                                "m.mpd#sound",
                                Ladders.AUDIO,
                                List.of(
                                        new Span("sound.bin", 0, 10, Span.SETUP),
                                        new Span("sound.bin", 10, 40, 0),
                                        new Span("sound.bin", 50, 30, 2000))));
        assertThat(title.warnings()).isEmpty();
    }

    @Test
    void aManifestAsEditorsSaveItReadsTheSame() throws IOException {
        List<Inspection.Track> clean = files.inspect().tracks();

        for (byte[] saved : List.of(
                ("\uFEFF" + PERIODS.replace("\n", " \r\n\r\n")).getBytes(UTF_8),
                ("\n\n" + PERIODS).getBytes(UTF_8),
                PERIODS.getBytes(StandardCharsets.UTF_16),
                PERIODS.replaceAll("<(/?)(?=[A-Z])", "<$1dash:").getBytes(UTF_8))) {
            assertThat(files.with("m.mpd", saved).inspect().tracks()).isEqualTo(clean);
        }
    }

    @Test
    void anAbsentLastSegmentIsAWarningAndAnyOtherIsRefused() throws IOException {
        String template = "<SegmentTemplate duration='2' startNumber='9' media='media/a-$Number%03d$.seg'/>";

        assertThat(files.with("m.mpd", manifest("4.02", template)).inspect().warnings())
                .singleElement()
                .asString()
                .contains("m.mpd, line 3", "media/a-011.seg, is absent");
        assertThatThrownBy(files.with("m.mpd", manifest("6.02", template))::inspect)
                .hasMessage("m.mpd, line 3: names media/a-011.seg, which is absent");
    }

    @Test
    void aBaseOnAnotherHostIsNotShared() throws IOException {
        Inspection title = files.with("m.mpd", PERIODS.replace("../sound.bin", "https://cdn.example/sound.bin"))
                .inspect();

        assertThat(title.tracks()).extracting(Inspection.Track::name).containsExactly("m.mpd#a");
        assertThat(title.warnings()).singleElement().asString().contains("line 7", "not fetched or shared");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        <MPD                | <MPD type="dynamic"  | line 2: the type is not "static", so the manifest is live
        <MPD                | <!DOCTYPE MPD><MPD   | line 2: a manifest may have no DOCTYPE
        ../sound.bin        | ../../sound.bin      | line 7: ../../sound.bin leaves the package
        50-"                | 50-80"               | line 11: the byte range ends at 81, but sound.bin has 80 bytes
        50-"                | 50-40"               | line 11: a byte range must read FIRST-LAST
        PT4S                | 4s                   | line 4: Period's duration must be a duration
        $Number%03d$        | $Count$              | line 18: $Count$ is none of
        d="10"              | d="0"                | line 26: S's d must be a whole number from 1
        r="-1"              | r="99999999999"      | line 26: a title may have 1000000 segments at most
        </SegmentList>      | ``                   | line 13: this is not well-formed XML
        """)
    @Timeout(10)
    void refusesNamingTheLine(String good, String bad, String message) {
        assertThatThrownBy(files.with("m.mpd", PERIODS.replace(good, bad))::inspect)
                .isInstanceOf(FormatException.class)
                .hasMessageStartingWith("m.mpd, " + message);
    }

    @Test
    void refusesDeepNesting() {
        assertThatThrownBy(files.with("m.mpd", "<MPD>".repeat(100_000))::inspect)
                .hasMessageContaining("32 deep");
    }

    @Test
    void hlsOverTheSameFilesIsTheEntryAndTheRestOfTheDashIsTimedToo() throws IOException {
        String playlist = "#EXTM3U\n#EXTINF:9,\nmedia/a-009.seg\n#EXT-X-ENDLIST\n";

        Inspection title = files.with("i.m3u8", playlist).inspect();

        assertThat(title.entry()).isEqualTo("i.m3u8");
        assertThat(title.tracks()).extracting(Inspection.Track::name).containsExactly("i.m3u8", "m.mpd#sound");
        assertThatThrownBy(
                        files.with("i.m3u8", playlist.replace("a-009", "other")).with("media/other.seg", 1)::inspect)
                .hasMessageEndingWith("(--entry): i.m3u8, m.mpd");
    }

    @Property(seed = "1", tries = 1500)
    void survivesDamage(@ForAll long seed) throws IOException {
        // Most damage would only break the XML, so it is also aimed at the attributes' values.
        Random random = new Random(seed);
        List<String> values = List.of("0", "1", "-1", "999999999999999999", "", "PT0S", "P9Y", "$", "..", "1-0", "%");
        String odd = Pattern.compile("(?<!version)=\"[^\"]*\"")
                .matcher(PERIODS)
                .replaceAll(found -> Matcher.quoteReplacement(
                        random.nextInt(20) > 0
                                ? found.group()
                                : "=\"" + values.get(random.nextInt(values.size())) + "\""));

        files.with("m.mpd", odd).assertInspectedOrRefused();
        files.with("m.mpd", MemoryFiles.damaged(PERIODS.getBytes(UTF_8), PERIODS.length(), seed))
                .assertInspectedOrRefused();
    }
}
