package dev.headwater.cli.ffmpeg;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.json.JsonMapper;

class RenditionsTest {
    @Test
    void everyStreamIsKeptOrNamedInAWarning() {
        TrackSelection tracks = select("""
            {"chapters": [{}, {}], "streams": [
              {"index": 0, "codec_type": "video", "codec_name": "png", "disposition": {"attached_pic": 1}},
              {"index": 1, "codec_type": "video", "codec_name": "h264"},
              {"index": 2, "codec_type": "video", "codec_name": "hevc"},
              {"index": 3, "codec_type": "audio", "codec_name": "ac3", "sample_fmt": "fltp", "channels": 6},
              {"index": 4, "codec_type": "audio", "codec_tag_string": "apac"},
              {"index": 5, "codec_type": "subtitle", "codec_name": "hdmv_pgs_subtitle", "tags": {"LANGUAGE": "dut"}},
              {"index": 6, "codec_type": "subtitle", "codec_name": "ttml"},
              {"index": 7, "codec_type": "subtitle", "codec_name": "mov_text"},
              {"index": 8, "codec_type": "attachment", "codec_tag_string": "[0][0][0][0]"},
              {"index": 9, "codec_type": "data", "codec_tag_string": "tmcd"}]}""");

        assertThat(tracks.sounds()).extracting(SourceTrack::stream).containsExactly(3);
        assertThat(tracks.subtitles()).extracting(SourceTrack::stream).containsExactly(7);
        assertThat(tracks.warnings())
                .containsExactly(
                        "cover pictures are left out: stream 0 (png)",
                        "video streams after the first are left out: stream 2 (hevc)",
                        "surround sound is mixed down to stereo: stream 3 (ac3)",
                        "sound that this ffmpeg cannot decode is left out: stream 4 (apac)",
                        "subtitles that are pictures are left out, since WebVTT holds only text:"
                                + " stream 5 (hdmv_pgs_subtitle, Dutch)",
                        "subtitles that ffmpeg cannot turn into WebVTT are left out: stream 6 (ttml)",
                        "attachments, such as fonts, are left out: stream 8 (unknown)",
                        "data streams, such as timecodes, are left out: stream 9 (tmcd)",
                        "chapters are left out: the file has 2");
    }

    @ParameterizedTest
    @CsvSource({"fr, French", "fre, French", "fra, French", "deu, German", "ZHO, Chinese", "pt-BR, Portuguese (Brazil)"
    })
    void aLanguageHasItsNameWhicheverCodeTheContainerUses(String code, String name) {
        assertThat(new SourceTrack(0, "aac", code, "", false, false).label()).isEqualTo(name);
    }

    @Test
    void namesAreUniqueAndATitleStaysInsideItsQuotes() {
        TrackSelection tracks = select("""
            {"streams": [
              {"codec_type": "audio", "sample_fmt": "s16", "tags": {"language": "eng"}},
              {"codec_type": "audio", "sample_fmt": "s16", "tags": {"language": "eng"}},
              {"codec_type": "audio", "sample_fmt": "s16", "tags": {"language": "eng", "title": "English 2"}},
              {"codec_type": "audio", "sample_fmt": "s16", "tags": {"language": "ger", "title": "Regie"}},
              {"codec_type": "audio", "sample_fmt": "s16", "tags": {"title": "a\\",URI=\\"b\\r\\n#EXT {$c} \\\\"}},
              {"codec_type": "audio", "sample_fmt": "s16"}]}""");

        assertThat(MasterPlaylist.from(List.of(), tracks.sounds(), List.of(), true))
                .map(line -> line.replaceAll(".*,NAME=\"([^\"]*)\",LANGUAGE=.*", "$1"))
                .containsExactly(
                        "English", "English 2", "English 2 2", "Regie (German)", "a',URI='b #EXT { $c} /", "Audio 6");
    }

    @Test
    void withoutAPictureTheDefaultSoundIsTheOnlyVariant() {
        TrackSelection tracks = select("""
            {"streams": [
              {"codec_type": "audio", "sample_fmt": "s16"},
              {"codec_type": "audio", "sample_fmt": "s16", "disposition": {"default": 1}}]}""");
        String variant = "#EXT-X-STREAM-INF:BANDWIDTH=1";

        List<String> master = MasterPlaylist.from(
                List.of("#EXTM3U", variant, "sound0/index.m3u8", "", variant, "sound1/index.m3u8"),
                tracks.sounds(),
                List.of(),
                false);

        assertThat(master).hasSize(5).endsWith(variant + ",AUDIO=\"group_sound\"", "sound1/index.m3u8");
        assertThat(master.get(1)).contains("DEFAULT=NO,AUTOSELECT=NO", "URI=\"sound0/index.m3u8\"");
        assertThat(master.get(2)).contains("DEFAULT=YES,AUTOSELECT=YES").doesNotContain("URI");
    }

    private static TrackSelection select(String json) {
        return new TrackSelection(new JsonMapper().readTree(json));
    }
}
