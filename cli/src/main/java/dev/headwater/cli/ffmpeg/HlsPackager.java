package dev.headwater.cli.ffmpeg;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.Hashes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleConsumer;
import java.util.stream.Collectors;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;

/**
 * Encodes a file into an HLS bit-rate ladder, as H.264 and AAC in fMP4. Audio and WebVTT subtitles are separate
 * renditions, so that viewers of every video rendition can share them. The output stays on disk until it is discarded,
 * so a failed publish can be repeated without encoding again.
 */
public final class HlsPackager {
    public static final String ENTRY = "master.m3u8";

    static final String MEDIA_PLAYLIST = "index.m3u8";

    private static final int SEGMENT_SECONDS = 4;
    /** A file that marks a finished encoding, and holds its warnings. It is hidden, so that it is not published. */
    private static final String FINISHED = ".finished";

    private static final String PROGRESS = "out_time_us=";

    private final Path source;
    private final Tool ffmpeg;
    private final Tool ffprobe;
    private final Probe probe;
    private final TrackSelection tracks;
    private final Path folder;

    /**
     * Fails at once if there is no ffmpeg, or it cannot read the file. The ladder gets a folder of its own under
     * {@code work}.
     */
    public HlsPackager(Path source, Path work) throws IOException {
        BasicFileAttributes file = Files.readAttributes(source, BasicFileAttributes.class);
        if (file.isDirectory()) {
            throw new FormatException("--package takes one video file, and " + source + " is a folder");
        }
        this.source = source;
        this.ffmpeg = require("ffmpeg");
        this.ffprobe = require("ffprobe");
        JsonNode description = Probe.describe(source, ffprobe);
        this.probe = Probe.parse(description, source);
        this.tracks = new TrackSelection(description);
        String identity = source.toRealPath() + "\n" + file.size() + "\n" + file.lastModifiedTime();
        this.folder = work.resolve("hls-v2-"
                + Bytes.adopt(Hashes.digest("SHA-256").digest(identity.getBytes(UTF_8)))
                        .slice(0, 8)
                        .hex());
    }

    public Path folder() {
        return folder;
    }

    public boolean isEncoded() {
        return Files.exists(folder.resolve(FINISHED));
    }

    /** Describes the video renditions for the user. */
    public String summary() {
        return probe.picture() == null
                ? "sound alone"
                : renditions().stream().map(VideoRendition::name).collect(Collectors.joining(", "));
    }

    /** Encodes the file. {@code progress} gets the fraction that is done, if the file's duration is known. */
    public void encode(DoubleConsumer progress) throws IOException {
        discard();
        Tool.Result result = ffmpeg.run(arguments(), Files.createDirectories(folder), line -> {
            if (probe.millis() > 0 && line.matches(PROGRESS + "\\d{1,18}")) {
                progress.accept(Math.min(
                        1, Double.parseDouble(line.substring(PROGRESS.length())) / 1000 / (double) probe.millis()));
            }
        });
        if (!result.succeeded()) {
            discard();
            throw new IOException("ffmpeg could not encode " + source + ": " + result.errorText());
        }
        List<String> warnings = new ArrayList<>(tracks.warnings());
        List<SourceTrack> subtitles = tracks.subtitles().isEmpty() ? List.of() : writeSubtitles(warnings);
        Path master = folder.resolve(ENTRY);
        Files.write(
                master,
                MasterPlaylist.from(
                        Files.readAllLines(master),
                        tracks.sounds(),
                        subtitles,
                        !renditions().isEmpty()));
        Files.write(folder.resolve(FINISHED), warnings);
    }

    /** Returns warnings about what the encoding has left out. Call it after encoding, and before {@link #discard}. */
    public List<String> warnings() throws IOException {
        return Files.readAllLines(folder.resolve(FINISHED));
    }

    /**
     * The muxer delays the picture and the sound by a few frames, so that no B-frame is decoded before time 0. The cues
     * are delayed by as much, which is known only once the ladder is there.
     */
    private List<SourceTrack> writeSubtitles(List<String> warnings) throws IOException {
        String first = renditions().isEmpty()
                ? MasterPlaylist.soundFolder(0)
                : renditions().get(0).name();
        JsonNode encoded = Probe.describePlaylist(folder.resolve(first).resolve(MEDIA_PLAYLIST), ffprobe);
        double delay =
                renditions().isEmpty() ? 0 : encoded.at("/format/start_time").asDouble(0);
        WebVttRenditions webVtt = new WebVttRenditions(ffmpeg, source, folder);
        List<SourceTrack> kept = webVtt.write(
                tracks.subtitles(), delay, encoded.at("/format/duration").asDouble(0));
        warnings.addAll(webVtt.warnings());
        return kept;
    }

    public void discard() throws IOException {
        Files.deleteIfExists(folder.resolve(FINISHED));
        FileSystemUtils.deleteRecursively(folder);
    }

    private List<VideoRendition> renditions() {
        Probe.Picture picture = probe.picture();
        return picture == null ? List.of() : VideoRendition.ladderFor(picture);
    }

    private List<String> arguments() {
        List<String> arguments = new ArrayList<>(List.of("-nostdin", "-progress", "pipe:1"));
        arguments.addAll(Tool.input(source));
        List<String> variants = new ArrayList<>();
        List<VideoRendition> renditions = renditions();
        int sounds = tracks.sounds().size();
        StringBuilder options = new StringBuilder();
        for (int index = 0; index < renditions.size(); index++) {
            VideoRendition rendition = renditions.get(index);
            options.append(format(
                    "-map 0:V:0 -filter:v:%1$d scale=%2$d:%3$d,setsar=1,format=yuv420p -maxrate:v:%1$d"
                            + " %4$dk -bufsize:v:%1$d %4$dk ",
                    index, rendition.width(), rendition.height(), rendition.kilobitsPerSecond()));
            variants.add(format("v:%d,name:%s%s", index, rendition.name(), sounds > 0 ? ",agroup:sound" : ""));
        }
        for (int index = 0; index < sounds; index++) {
            options.append(format("-map 0:%d ", tracks.sounds().get(index).stream()));
            variants.add(format(
                    "a:%d,name:%s%s",
                    index, MasterPlaylist.soundFolder(index), renditions.isEmpty() ? "" : ",agroup:sound"));
        }
        // Every rendition starts a segment at the same moments, or a player could not switch between them.
        options.append(format(
                "-c:v libx264 -preset veryfast -crf 23 -sc_threshold 0 -force_key_frames:v expr:gte(t,n_forced*%1$d)"
                        + " -c:a aac -b:a 128k -ac 2 -ar 48000 -map_metadata -1 -map_chapters -1"
                        + " -max_muxing_queue_size 4096"
                        + " -f hls -hls_time %1$d -hls_playlist_type vod -hls_segment_type fmp4"
                        + " -hls_flags independent_segments"
                        + " -hls_segment_filename %%v/%%05d.m4s -master_pl_name %2$s",
                SEGMENT_SECONDS, ENTRY));
        arguments.addAll(List.of(options.toString().split(" ")));
        arguments.addAll(List.of("-var_stream_map", String.join(" ", variants), "%v/" + MEDIA_PLAYLIST));
        return arguments;
    }

    private static Tool require(String name) throws IOException {
        return Tool.find(name)
                .orElseThrow(() -> new IOException("--package needs " + name + " on the PATH; " + Tool.HOW_TO_GET));
    }

    private static String format(String pattern, Object... values) {
        return String.format(Locale.ROOT, pattern, values);
    }
}
