package dev.headwater.server.media.internal.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.headwater.server.MemoryFiles;
import dev.headwater.server.media.Inspector;
import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Playlists and manifests that would take too much memory or time, alone or together. */
class ParseLimitsTest {
    private static final String ONE_SEGMENT = "<SegmentTemplate media='a'/>";
    private static final String MEBIBYTE = "x".repeat(1 << 20);

    private final MemoryFiles files = new MemoryFiles().with("a", 1);

    static Stream<Arguments> aManifestIsRefused() {
        String period = "<Period duration='PT1S'><AdaptationSet contentType='image'>" + ONE_SEGMENT
                + "<Representation/>".repeat(5000) + "</AdaptationSet></Period>";
        String emptyRuns = "<SegmentTemplate media='a' endNumber='0'><SegmentTimeline>" + "<S d='1'/>".repeat(1000)
                + "</SegmentTimeline></SegmentTemplate>";
        return Stream.of(
                arguments("10000 different names", manifest(each(10_000, n -> "<a" + n + "/>"))),
                arguments("a tag or comment may have 1 MiB", manifest("<!--" + MEBIBYTE.repeat(2) + "-->")),
                arguments("a tag or comment may have 1 MiB", manifest("<a b='" + MEBIBYTE.repeat(2) + "'/>")),
                arguments("a tag or comment may have 1 MiB", "<?xml version='" + MEBIBYTE.repeat(2) + "'?><MPD/>"),
                arguments("a BaseURL may have 1 MiB", manifest("<BaseURL>" + MEBIBYTE + "x</BaseURL>")),
                arguments("id may have 256 characters", manifest("<Representation id='" + "x".repeat(257) + "'/>")),
                arguments("5000 representations", manifest(ONE_SEGMENT + "<Representation/>".repeat(5001))),
                arguments("100000 representations in all", "<MPD>" + period.repeat(21) + "</MPD>"),
                arguments("1000000 segments", manifest(emptyRuns + "<Representation/>".repeat(1000))),
                arguments(
                        "URLs may have 250000000 characters",
                        manifest("<SegmentTemplate duration='1' timescale='9999' media='//cdn/" + "x".repeat(16_000)
                                + "'/><Representation/>")));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource
    void aManifestIsRefused(String limit, String manifest) {
        assertThatThrownBy(files.with("m.mpd", manifest)::inspect)
                .isInstanceOf(FormatException.class)
                .hasMessageContainingAll("m.mpd, line 1", limit);
    }

    static Stream<Arguments> playlistsAreRefused() {
        String variable = "#EXT-X-DEFINE:NAME=v,VALUE=" + "x".repeat(1000) + "\n";
        return Stream.of(
                arguments("a line may have 1 MiB", 1, "#" + MEBIBYTE + "\n"),
                arguments("a line may have 1 MiB", 1, variable + "{$v}".repeat(1100) + "\n"),
                arguments("10000 variables", 1, each(10_001, n -> "#EXT-X-DEFINE:NAME=" + n + "\n")),
                arguments("5000 tracks", 5001, ""),
                arguments("5000000 lines in all", 6, "a\n".repeat(999_000)),
                arguments("250000000 characters in all", 16, variable + ("{$v}".repeat(1000) + "\n").repeat(16)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource
    void playlistsAreRefused(String limit, int renditions, String lines) {
        files.with("m.m3u8", "#EXTM3U\n" + each(renditions, n -> "#EXT-X-STREAM-INF:BANDWIDTH=1\n" + n + ".m3u8\n"));
        IntStream.range(0, renditions)
                .forEach(n -> files.with(n + ".m3u8", "#EXTM3U\n" + lines + "#EXTINF:1\na\n#EXT-X-ENDLIST\n"));

        assertThatThrownBy(files::inspect).isInstanceOf(FormatException.class).hasMessageContaining(limit);
    }

    @Test
    void aFoldersOtherEntriesShareTheTitlesLimitOfSegments() throws IOException {
        String template = "<SegmentTemplate media='a' duration='1' timescale='%d'/><Representation/>";
        files.with("m.mpd", manifest(template.formatted(10))).with("n.mpd", manifest(template.formatted(99_999)));

        assertThat(files.inspect("m.mpd").warnings())
                .singleElement()
                .asString()
                .contains("n.mpd is published too, but is not checked or timed", "1000000 segments");
    }

    @Test
    void aDataUrlMayBeLongAndAMessageIsNot() throws IOException {
        String text = "<Representation><BaseURL>data:," + "x".repeat(99_000) + "</BaseURL></Representation>";
        files.with("m.mpd", manifest(text + "<Representation>" + ONE_SEGMENT + "</Representation>"))
                .with("i.m3u8", "#EXTM3U\n#EXTINF:1\n/" + "x".repeat(99_000) + "\n#EXT-X-ENDLIST\n");

        assertThat(Inspector.inspect(files, "m.mpd").tracks()).hasSize(1);
        assertThatThrownBy(() -> Inspector.inspect(files, "i.m3u8"))
                .message()
                .contains("a path on one machine")
                .hasSizeLessThan(3100);
    }

    private static String manifest(String adaptationSet) {
        return "<MPD mediaPresentationDuration='PT10S'><Period><AdaptationSet>" + adaptationSet
                + "</AdaptationSet></Period></MPD>";
    }

    private static String each(int count, IntFunction<String> text) {
        return IntStream.range(0, count).mapToObj(text).collect(Collectors.joining());
    }
}
