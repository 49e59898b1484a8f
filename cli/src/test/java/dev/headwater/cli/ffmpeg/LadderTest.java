package dev.headwater.cli.ffmpeg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.json.JsonMapper;

class LadderTest {
    @ParameterizedTest
    @CsvSource({
        "3840, 2160, 426x240 640x360 852x480 1280x720 1920x1080",
        "1920, 800, 426x178 640x266 852x356 1280x532 1920x800",
        "720, 1280, 240x426 360x640 480x852 720x1280",
        "321, 181, 160x90 320x180"
    })
    void renditionsKeepTheShapeAndAreNeverLargerThanTheSource(int width, int height, String sizes) {
        List<VideoRendition> ladder = VideoRendition.ladderFor(new Probe.Picture(width, height, 25));

        assertThat(ladder).extracting(VideoRendition::name).containsExactly(sizes.split(" "));
        assertThat(ladder)
                .extracting(VideoRendition::kilobitsPerSecond)
                .isSorted()
                .doesNotHaveDuplicates();
    }

    @Test
    void aPictureIsMeasuredAsItIsShown() {
        Probe probe = probe("""
            {"format": {"duration": "1.5"}, "streams": [
              {"codec_type": "video", "width": 9, "height": 9, "disposition": {"attached_pic": 1}},
              {"codec_type": "video", "width": 720, "height": 576, "sample_aspect_ratio": "64:45",
               "avg_frame_rate": "50/1", "side_data_list": [{"rotation": -90}]},
              {"codec_type": "audio", "index": 2, "sample_fmt": "fltp", "tags": {"language": "fra"}},
              {"codec_type": "audio", "index": 3, "codec_tag_string": "apac"},
              {"codec_type": "audio", "index": 4, "sample_fmt": "s16", "tags": {"language": "x,name:../y"}}]}""");

        assertThat(probe)
                .isEqualTo(new Probe(
                        1500,
                        new Probe.Picture(576, 1024, 50),
                        List.of(new Probe.Sound(2, "fra"), new Probe.Sound(4, "und"))));
    }

    @Test
    void textIsNoFilm() {
        assertThatThrownBy(() -> probe("""
            {"format": {"format_name": "tty"}, "streams": [{"codec_type": "video"}]}
            """)).hasMessage("a holds neither video nor sound");
    }

    private static Probe probe(String json) {
        return Probe.parse(new JsonMapper().readTree(json), Path.of("a"));
    }
}
