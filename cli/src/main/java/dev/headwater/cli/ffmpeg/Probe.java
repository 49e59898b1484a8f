package dev.headwater.cli.ffmpeg;

import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * A file's duration and streams, as ffprobe reports them.
 *
 * @param millis the duration, or 0 if it is unknown
 * @param picture the video stream, or null for an audio-only file
 * @param sounds the audio streams that this ffmpeg can decode
 */
public record Probe(long millis, @Nullable Picture picture, List<Sound> sounds) {
    /** ffprobe reports a text file as a video of a terminal, and an image as a video of one frame. */
    private static final String NON_VIDEO_FORMATS = "tty|image2|.*_pipe";

    /** A video stream's display size, after rotation and with square pixels, and its frame rate. */
    public record Picture(int width, int height, double framesPerSecond) {}

    /** An audio stream's index in the file, and its language, which is "und" if it has none. */
    public record Sound(int stream, String language) {}

    /**
     * Returns a file's duration, or empty if ffprobe finds none. If ffprobe is not installed, the error says what to
     * do.
     */
    public static OptionalLong durationMillis(Path file) throws IOException {
        Tool ffprobe = Tool.find("ffprobe")
                .orElseThrow(() -> new IOException(
                        file.getFileName() + " is neither an MP4 file nor an HLS playlist nor a DASH manifest."
                                + " If it is another container, give its length with --duration, or let"
                                + " ffmpeg's ffprobe find it: "
                                + Tool.HOW_TO_GET));
        try {
            long millis = of(file, ffprobe).millis();
            return millis > 0 ? OptionalLong.of(millis) : OptionalLong.empty();
        } catch (FormatException noMedia) {
            return OptionalLong.empty();
        }
    }

    static Probe of(Path file, Tool ffprobe) throws IOException {
        return parse(describe(file, ffprobe), file);
    }

    /** All that ffprobe says of a file's container, streams and chapters. */
    static JsonNode describe(Path file, Tool ffprobe) throws IOException {
        return describe(Tool.input(file), null, file, ffprobe);
    }

    /** Describes a playlist. ffprobe runs in its folder, whose name might otherwise be read as part of a URL. */
    static JsonNode describePlaylist(Path playlist, Tool ffprobe) throws IOException {
        return describe(List.of("-i", playlist.getFileName().toString()), playlist.getParent(), playlist, ffprobe);
    }

    private static JsonNode describe(List<String> input, @Nullable Path folder, Path file, Tool ffprobe)
            throws IOException {
        List<String> arguments =
                new ArrayList<>(List.of("-of", "json", "-show_format", "-show_streams", "-show_chapters"));
        arguments.addAll(input);
        StringBuilder json = new StringBuilder();
        Tool.Result result = ffprobe.run(arguments, folder, json::append);
        if (!result.succeeded()) {
            throw new FormatException("ffprobe cannot read " + file + ": " + result.errorText());
        }
        try {
            return new JsonMapper().readTree(json.toString());
        } catch (JacksonException e) {
            throw new IOException("ffprobe did not answer in JSON", e);
        }
    }

    static Probe parse(JsonNode answer, Path file) {
        Picture picture = streams(answer, "video")
                .filter(stream -> !isCover(stream))
                .findFirst()
                .map(Probe::pictureOf)
                .orElse(null);
        List<Sound> sounds = streams(answer, "audio")
                .filter(Probe::isDecodableSound)
                .map(Probe::soundOf)
                .toList();
        if (answer.at("/format/format_name").asString("").matches(NON_VIDEO_FORMATS)
                || (picture == null && sounds.isEmpty())) {
            throw new FormatException(file + " holds neither video nor sound");
        }
        return new Probe(Math.round(1000 * answer.at("/format/duration").asDouble(0)), picture, sounds);
    }

    static boolean isCover(JsonNode video) {
        return video.at("/disposition/attached_pic").asInt(0) != 0;
    }

    /** ffprobe gives no sample format for audio that it has no decoder for, such as a phone's spatial audio track. */
    static boolean isDecodableSound(JsonNode audio) {
        return audio.has("sample_fmt");
    }

    private static Stream<JsonNode> streams(JsonNode answer, String kind) {
        return answer.path("streams").values().stream()
                .filter(stream -> stream.path("codec_type").asString("").equals(kind));
    }

    private static Sound soundOf(JsonNode stream) {
        SourceTrack track = SourceTrack.of(stream);
        return new Sound(track.stream(), track.language());
    }

    private static Picture pictureOf(JsonNode stream) {
        int width = (int) Math.round(stream.path("width").asInt(0) * ratio(stream.path("sample_aspect_ratio"), 1));
        int height = stream.path("height").asInt(0);
        double rate = ratio(stream.path("avg_frame_rate"), 25);
        boolean isRotated = stream.path("side_data_list").values().stream()
                .anyMatch(data -> Math.abs(data.path("rotation").asInt(0)) % 180 == 90);
        return isRotated ? new Picture(height, width, rate) : new Picture(width, height, rate);
    }

    private static double ratio(JsonNode text, double fallback) {
        String value = text.asString("");
        if (!value.matches("[1-9]\\d{0,9}[:/][1-9]\\d{0,9}")) {
            return fallback;
        }
        String[] parts = value.split("[:/]", 2);
        return Double.parseDouble(parts[0]) / Double.parseDouble(parts[1]);
    }
}
