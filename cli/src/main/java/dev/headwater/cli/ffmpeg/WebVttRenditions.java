package dev.headwater.cli.ffmpeg;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.springframework.util.FileSystemUtils;

/**
 * Turns a source's text subtitles into renditions of a ladder. Each is one WebVTT file, in a playlist of one segment,
 * which RFC 8216 (6.2.4) allows for subtitles on demand.
 */
final class WebVttRenditions {
    private static final String CUES = "cues.vtt";
    /** The cues' times are those of the video, so the two clocks start together. */
    private static final List<String> HEADER = List.of("WEBVTT", "X-TIMESTAMP-MAP=MPEGTS:0,LOCAL:00:00:00.000");

    private static final Pattern TIMING = Pattern.compile("[\\d:.]+ --> [\\d:.]+( .*)?");
    private static final Pattern BARE_AMPERSAND = Pattern.compile("&(?!(amp|lt|gt|nbsp|lrm|rlm|#\\d+);)");
    private static final Pattern BARE_BRACKET = Pattern.compile("<(?!/?[biu]>)");

    private final Tool ffmpeg;
    private final Path source;
    private final Path folder;
    private final List<String> warnings = new ArrayList<>();

    WebVttRenditions(Tool ffmpeg, Path source, Path folder) {
        this.ffmpeg = ffmpeg;
        this.source = source;
        this.folder = folder;
    }

    static String folderOf(SourceTrack track) {
        return "subtitles" + track.stream();
    }

    List<String> warnings() {
        return warnings;
    }

    /**
     * Returns the tracks that have become renditions. Subtitles that cannot be read give a warning, and do not fail the
     * encoding.
     *
     * @param startSeconds the time that the encoder has given to the source's first moment
     * @param seconds how long the ladder plays
     */
    List<SourceTrack> write(List<SourceTrack> tracks, double startSeconds, double seconds) throws IOException {
        List<String> arguments = new ArrayList<>(List.of("-nostdin"));
        arguments.addAll(Tool.input(source));
        for (SourceTrack track : tracks) {
            Files.createDirectories(folder.resolve(folderOf(track)));
            String output = String.format(
                    Locale.ROOT,
                    "-map 0:%d -c:s webvtt -output_ts_offset %.3f -f webvtt %s/%s",
                    track.stream(),
                    startSeconds,
                    folderOf(track),
                    CUES);
            arguments.addAll(List.of(output.split(" ")));
        }
        Tool.Result result = ffmpeg.run(arguments, folder, line -> {});
        if (!result.errorText().isEmpty()) {
            warnings.add("some subtitles may be missing, since ffmpeg said: " + result.errorText());
        }
        List<SourceTrack> kept = new ArrayList<>();
        for (SourceTrack track : tracks) {
            Path rendition = folder.resolve(folderOf(track));
            if (finish(rendition, seconds)) {
                kept.add(track);
            } else {
                FileSystemUtils.deleteRecursively(rendition);
                warnings.add("subtitles in which ffmpeg found no text are left out: " + track.description());
            }
        }
        return kept;
    }

    /** Completes ffmpeg's file and writes its playlist. Returns false if there are no cues. */
    private static boolean finish(Path rendition, double seconds) throws IOException {
        Path cues = rendition.resolve(CUES);
        List<String> written = Files.exists(cues)
                ? new String(Files.readAllBytes(cues), UTF_8).lines().toList()
                : List.of();
        if (written.stream().noneMatch(TIMING.asMatchPredicate())) {
            return false;
        }
        List<String> lines = new ArrayList<>(HEADER);
        written.stream().skip(1).map(WebVttRenditions::escaped).forEach(lines::add);
        Files.write(cues, lines);
        Files.write(
                rendition.resolve(HlsPackager.MEDIA_PLAYLIST),
                List.of(
                        "#EXTM3U",
                        "#EXT-X-VERSION:3",
                        "#EXT-X-TARGETDURATION:" + (long) Math.ceil(seconds),
                        "#EXT-X-MEDIA-SEQUENCE:0",
                        "#EXT-X-PLAYLIST-TYPE:VOD",
                        String.format(Locale.ROOT, "#EXTINF:%.3f,", seconds),
                        CUES,
                        "#EXT-X-ENDLIST"));
        return true;
    }

    /** ffmpeg escapes nothing in a cue's text, and a browser would take "a < b" for the start of a tag. */
    private static String escaped(String line) {
        if (TIMING.matcher(line).matches()) {
            return line;
        }
        String text = BARE_AMPERSAND.matcher(line).replaceAll("&amp;");
        return BARE_BRACKET.matcher(text).replaceAll("&lt;").replace("-->", "--&gt;");
    }
}
