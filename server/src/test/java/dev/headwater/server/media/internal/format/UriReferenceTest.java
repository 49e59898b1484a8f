package dev.headwater.server.media.internal.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.server.MemoryFiles;
import dev.headwater.server.media.Inspection;
import dev.headwater.server.media.Inspector;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Playlists and manifests that bend the rules, and that players play from a plain web server all the same. */
class UriReferenceTest {
    private static final String VARIANT = "#EXT-X-STREAM-INF:BANDWIDTH=1\n";

    private final MemoryFiles files = new MemoryFiles().with("s.ts", 1).with("v/s.ts", 2);

    private static String media(String lines) {
        return "#EXTM3U\n#EXTINF:2,\n" + lines + "\n#EXT-X-ENDLIST\n";
    }

    private static String manifest(String base, String template) {
        return "<MPD mediaPresentationDuration='PT2S'><BaseURL>" + base + "</BaseURL><Period><AdaptationSet>"
                + "<Representation id='s'><SegmentTemplate media='" + template + "'/></Representation>"
                + "</AdaptationSet></Period></MPD>";
    }

    @ParameterizedTest
    @CsvSource({
        "v//, s.ts, v/s.ts, false",
        "v///, s.ts, v/s.ts, false",
        ".//, s.ts, s.ts, false",
        "v//, ../s.ts, v/s.ts, false",
        "v//, ../../s.ts, s.ts, false",
        "v%5C, s.ts, v/s.ts, false",
        "v/, s.ts?a=\\, v/s.ts, false",
        "v\\, s.ts, v/s.ts, true",
        "./, v\\\\s.ts, v/s.ts, true",
        "v/, ..\\s.ts, s.ts, true"
    })
    void slashesResolveAsThePlayerAndThenTheOriginTakeThem(String folder, String name, String file, boolean warns)
            throws IOException {
        files.with("i.m3u8", media(folder + name)).with("m.mpd", manifest(folder, name));

        for (String entry : new String[] {"i.m3u8", "m.mpd"}) {
            Inspection title = Inspector.inspect(files, entry);

            assertThat(title.referenced()).containsExactlyInAnyOrder(entry, file);
            assertThat(title.warnings()).hasSize(warns ? 1 : 0).allMatch(text -> text.contains("only some players"));
        }
    }

    @Test
    void aPlaylistsOwnAddressKeepsItsDoubledSlash() throws IOException {
        files.with("m.m3u8", "#EXTM3U\n" + VARIANT + "v//i.m3u8\n").with("v/i.m3u8", media("../s.ts"));

        assertThat(files.inspect().referenced()).containsExactly("m.m3u8", "v/i.m3u8", "v/s.ts");
    }

    @ParameterizedTest
    @CsvSource({
        "..\\s.ts, leaves the package",
        "v//../../../s.ts, leaves the package",
        "\\s.ts, a path on one machine",
        "\\\\nas\\v\\s.ts, a path on one machine",
        "D:/v/s.ts, a path on one machine"
    })
    void noSpellingLeadsOutOfThePackage(String uri, String cause) {
        assertThatThrownBy(files.with("i.m3u8", media(uri))::inspect).hasMessageContaining(cause);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "#EXT-X-KEY:METHOD=AES-128,URI=\"/keys/1\"",
                "#EXT-X-KEY:METHOD=AES-128,URI=\"https://keys.example/1\"",
                "#EXT-X-SESSION-KEY:METHOD=AES-128,URI=\"/keys/1\"",
                "#EXT-X-SESSION-DATA:DATA-ID=\"a\",URI=\"/about.json\""
            })
    void whatTheProvidersSiteServesIsAWarning(String tag) throws IOException {
        Inspection title = files.with("i.m3u8", media(tag + "\ns.ts")).inspect();

        assertThat(title.referenced()).containsExactly("i.m3u8", "s.ts");
        assertThat(title.warnings())
                .singleElement()
                .asString()
                .contains("i.m3u8, line 3", "another host", "not fetched or shared");
    }

    @Test
    void aVodPlaylistWithoutItsEndIsAWarningThatNamesTheTag() throws IOException {
        String open = "#EXTM3U\n#EXT-X-PLAYLIST-TYPE:VOD\n#EXTINF:2,\ns.ts\n";
        files.with("m.m3u8", "#EXTM3U\n" + VARIANT + "a.m3u8\n" + VARIANT + "b.m3u8\n")
                .with("a.m3u8", open)
                .with("b.m3u8", open);

        assertThat(files.inspect().warnings())
                .singleElement()
                .asString()
                .contains("a.m3u8, line 4", "#EXT-X-ENDLIST", "1 more like it");
    }

    @Test
    void subtitlesWithoutAPlaylistComeAlongWithAWarningButSoundDoesNot() throws IOException {
        String master = "#EXTM3U\n#EXT-X-MEDIA:TYPE=SUBTITLES,URI=\"en.vtt\"\n" + VARIANT + "i.m3u8\n";
        files.with("m.m3u8", master).with("i.m3u8", media("s.ts")).with("en.vtt", "WEBVTT\n");

        Inspection title = files.inspect();

        assertThat(title.referenced()).contains("en.vtt");
        assertThat(title.tracks()).extracting(Inspection.Track::name).containsExactly("i.m3u8");
        assertThat(title.warnings()).singleElement().asString().startsWith("m.m3u8, line 2 names en.vtt");
        assertThatThrownBy(files.with("m.m3u8", master.replace("SUBTITLES", "AUDIO"))::inspect)
                .hasMessageContaining("en.vtt is not an HLS playlist");
    }
}
