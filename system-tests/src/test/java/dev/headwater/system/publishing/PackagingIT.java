package dev.headwater.system.publishing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.TempFiles;
import dev.headwater.system.rig.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Tests publish --package, which has ffmpeg turn any video into HLS. */
@Order(StartOrder.BRIEF)
class PackagingIT {
    private final String id = Origins.freshId();
    private final Path work = TempFiles.folder();

    @Test
    void anyVideoBecomesRenditionsWhoseSegmentsAreAligned() throws IOException {
        Path film = Media.ffmpeg(
                        TempFiles.folder(),
                        "-f lavfi -i testsrc2=s=482x272:r=10 -f lavfi -i sine -t 9 -c:v mpeg4 -c:a ac3"
                                + " @/-my~[film].AVI")
                .resolve("-my [film].AVI");

        JsonNode title = Http.json(publish(Map.of(), film, "--package", "hls", "--json")
                .succeeded()
                .output());

        String root = Origins.shared() + "/titles/" + id + "/";
        assertThat(title.get("durationSeconds").asDouble()).isCloseTo(9, within(0.3));
        assertThat(Http.text(root + title.get("entry").asString()))
                .contains("RESOLUTION=482x272", "RESOLUTION=240x136", "TYPE=AUDIO");
        assertThat(Stream.of("482x272", "240x136")
                        .map(rendition -> Http.text(root + rendition + "/index.m3u8")
                                .lines()
                                .filter(line -> line.startsWith("#EXTINF"))
                                .limit(2)
                                .toList()))
                .containsOnly(List.of("#EXTINF:4.000000,", "#EXTINF:4.000000,"));
        assertThat(Media.packetsWith(root + "master.m3u8")).contains("h264", "aac");
        assertThat(work).isEmptyDirectory();
    }

    @Test
    void subtitlesAndSoundsKeepTheirNamesFlagsAndTimesAndTheRestIsAWarning() throws IOException {
        Path folder = TempFiles.folder();
        Files.writeString(folder.resolve("a.srt"), "1\n00:00:02,000 --> 00:00:03,000\n<i>a</i> < b & c\n");
        Files.writeString(folder.resolve("title"), ";FFMETADATA1\ntitle=\"Caf\u00e9\", two\\\nlines\n");
        Media.ffmpeg(folder, """
            -f lavfi -i testsrc2=s=96x54:r=5 -f lavfi -i sine -i @/a.srt -f ffmetadata -i @/title -t 6
            -map 0 -map 1 -map 1 -map 2 -map 2 -map 0 -c:v mpeg4 -c:a flac -c:s srt -map_metadata:s:a:1 3:g
            -metadata:s:a:0 language=eng -metadata:s:a:1 language=fre -disposition:a:0 0 -disposition:a:1 default
            -metadata:s:s language=ger -disposition:s:0 default -disposition:s:1 forced @/a.mkv""");

        Program.Result result = publish(Map.of(), folder.resolve("a.mkv"), "--package", "hls", "--json")
                .succeeded();

        String root = Origins.shared() + "/titles/" + id + "/";
        assertThat(Http.text(root + "master.m3u8"))
                .contains(
                        "NAME=\"English\",LANGUAGE=\"eng\",DEFAULT=NO",
                        "NAME=\"'Caf\u00e9', two lines (French)\",LANGUAGE=\"fre\",DEFAULT=YES",
                        "NAME=\"German\",LANGUAGE=\"ger\",DEFAULT=YES,AUTOSELECT=YES,FORCED=NO",
                        "NAME=\"German (forced)\",LANGUAGE=\"ger\",DEFAULT=NO,AUTOSELECT=YES,FORCED=YES",
                        "SUBTITLES=\"subtitles\"");
        assertThat(Http.text(root + "subtitles3/cues.vtt")).contains("<i>a</i> &lt; b &amp; c");
        assertThat(firstSeconds(root + "subtitles3/cues.vtt") - firstSeconds(root + "96x54/index.m3u8"))
                .isCloseTo(2, within(0.01));
        String loss = "video streams after the first are left out: stream 5 (mpeg4)";
        assertThat(Http.json(result.output()).get("warnings").values())
                .map(JsonNode::asString)
                .containsExactly(loss);
        assertThat(result.errors()).contains("warning: " + loss);
    }

    /** The time of the first frame or cue. */
    private static double firstSeconds(String url) {
        return Http.json(Program.start(Tools.ffprobe(), "-v", "error", "-of", "json", "-show_packets", url)
                        .finish()
                        .succeeded()
                        .output())
                .at("/packets/0/pts_time")
                .asDouble();
    }

    @Test
    void withoutFfmpegItSaysHowToGetItAndADurationStillServes() throws IOException {
        Path bin = TempFiles.folder();
        Program.start("sh", "-c", "for name in dirname find head; do ln -s \"$(command -v $name)\" \"$0\"; done", bin)
                .finish()
                .succeeded();
        Map<String, String> bare = Map.of("PATH", bin.toString());
        Path film = Files.write(TempFiles.folder().resolve("a.WEBM"), new byte[1000]);

        publish(bare, film, "--package", "hls").failedSaying("--package needs ffmpeg", "apt install ffmpeg");
        publish(bare, film).failedSaying("a.WEBM", "--duration", "apt install ffmpeg");
        Program.Result given =
                publish(bare, film, "--duration", "95m", "--json").succeeded();

        assertThat(given.errors()).contains("even timeline");
        assertThat(Http.json(given.output()).get("durationSeconds").asInt()).isEqualTo(5700);
        assertThat(Http.get(Origins.shared() + "/titles/" + id + "/a.WEBM")
                        .headers()
                        .firstValue("Content-Type"))
                .contains("video/webm");
    }

    private Program.Result publish(Map<String, String> environment, Path file, Object... more) {
        Stream<Object> common = Stream.of(
                "publish",
                file,
                "--id",
                id,
                "--server",
                Origins.shared(),
                "--admin-token",
                Program.TOKEN,
                "--work-dir",
                work);
        return Program.headwaterWith(
                        environment, Stream.concat(common, Stream.of(more)).toArray())
                .finish();
    }

    @Test
    void aCutOffSourceIsRefusedAndNotEncodedInPart() throws IOException {
        Path film = Media.ffmpeg(
                        TempFiles.folder(), "-f lavfi -i testsrc2=s=64x64:r=10 -t 9 -movflags faststart @/a.mp4")
                .resolve("a.mp4");
        Files.write(film, Arrays.copyOf(Files.readAllBytes(film), (int) Files.size(film) * 2 / 3));

        publish(Map.of(), film, "--package", "hls").failedSaying("a.mp4 is not a whole MP4 file");
    }
}
