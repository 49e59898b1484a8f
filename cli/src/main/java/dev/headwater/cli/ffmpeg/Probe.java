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
 * What ffprobe says of a file.
 *
 * @param millis 0 if the file does not say
 * @param picture absent for sound alone
 * @param sounds those that this ffmpeg can decode
 */
public record Probe(long millis, @Nullable Picture picture, List<Sound> sounds) {
    /** ffprobe takes text for a film of a terminal, and a picture for a film of one frame. */
    private static final String NO_FILM = "tty|image2|.*_pipe";

    /** The size at which it is shown: turned upright, and with square pixels. */
    public record Picture(int width, int height, double framesPerSecond) {}

    /** A stream's index in the file, and its language, which is "und" where it has none. */
    public record Sound(int stream, String language) {}

    /** Empty if ffprobe finds no media in the file, or no length. Without ffprobe, it says what to do. */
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

    /** For a playlist. It is opened from within its folder, whose name might otherwise be read as part of a URL. */
    static JsonNode describePlaylist(Path playlist, Tool ffprobe) throws IOException {
        return describe(List.of("-i", playlist.getFileName().toString()), playlist.getParent(), playlist, ffprobe);
    }

    private static JsonNode describe(List<String> input, @Nullable Path folder, Path file, Tool ffprobe)
            throws IOException {
        List<String> arguments =
                new ArrayList<>(List.of("-of", "json", "-show_format", "-show_streams", "-show_chapters"));
        arguments.addAll(input);
        StringBuilder json = new StringBuilder();
        Tool.Ending ending = ffprobe.run(arguments, folder, json::append);
        if (!ending.succeeded()) {
            throw new FormatException("ffprobe cannot read " + file + ": " + ending.complaint());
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
        if (answer.at("/format/format_name").asString("").matches(NO_FILM) || (picture == null && sounds.isEmpty())) {
            throw new FormatException(file + " holds neither video nor sound");
        }
        return new Probe(Math.round(1000 * answer.at("/format/duration").asDouble(0)), picture, sounds);
    }

    static boolean isCover(JsonNode video) {
        return video.at("/disposition/attached_pic").asInt(0) != 0;
    }

    /** Without a decoder, as for a phone's spatial sound beside its stereo, ffprobe gives no sample format. */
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
        boolean isTurned = stream.path("side_data_list").values().stream()
                .anyMatch(data -> Math.abs(data.path("rotation").asInt(0)) % 180 == 90);
        return isTurned ? new Picture(height, width, rate) : new Picture(width, height, rate);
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
