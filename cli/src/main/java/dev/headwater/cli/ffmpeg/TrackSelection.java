package dev.headwater.cli.ffmpeg;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.JsonNode;

/** Chooses the audio and subtitle streams of a source that are encoded, and warns about everything that is left out. */
final class TrackSelection {
    private static final int MAX_SOUND_TRACKS = 16;
    private static final int MAX_SUBTITLE_TRACKS = 100;
    /** ffprobe's names for the subtitles that ffmpeg decodes to text. */
    private static final Set<String> TEXT_CODECS =
            Set.of(("ass eia_608 jacosub microdvd mov_text mpl2 pjs realtext sami"
                            + " stl subrip subviewer subviewer1 text vplayer webvtt")
                    .split(" "));

    private static final Set<String> PICTURE_CODECS =
            Set.of("dvb_subtitle", "dvd_subtitle", "hdmv_pgs_subtitle", "xsub");

    private final List<SourceTrack> sounds = new ArrayList<>();
    private final List<SourceTrack> subtitles = new ArrayList<>();
    /** For each warning, the streams that it applies to. */
    private final Map<String, List<String>> streamsByWarning = new LinkedHashMap<>();

    private final int chapters;
    private boolean hasPicture;

    /** {@code answer} is what ffprobe says of the source. */
    TrackSelection(JsonNode answer) {
        this.chapters = answer.path("chapters").size();
        for (JsonNode stream : answer.path("streams").values()) {
            SourceTrack track = SourceTrack.of(stream);
            switch (stream.path("codec_type").asString("")) {
                case "video" -> selectVideo(stream, track);
                case "audio" -> selectAudio(stream, track);
                case "subtitle" -> selectSubtitles(track);
                case "attachment" -> warn("attachments, such as fonts, are left out", track);
                default -> warn("data streams, such as timecodes, are left out", track);
            }
        }
    }

    List<SourceTrack> sounds() {
        return sounds;
    }

    List<SourceTrack> subtitles() {
        return subtitles;
    }

    List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        streamsByWarning.forEach((warning, streams) -> warnings.add(warning + ": " + String.join(", ", streams)));
        if (chapters > 0) {
            warnings.add("chapters are left out: the file has " + chapters);
        }
        return warnings;
    }

    private void selectVideo(JsonNode stream, SourceTrack track) {
        if (Probe.isCover(stream)) {
            warn("cover pictures are left out", track);
        } else if (hasPicture) {
            warn("video streams after the first are left out", track);
        } else {
            hasPicture = true;
        }
    }

    private void selectAudio(JsonNode stream, SourceTrack track) {
        if (!Probe.isDecodableSound(stream)) {
            warn("sound that this ffmpeg cannot decode is left out", track);
        } else if (sounds.size() == MAX_SOUND_TRACKS) {
            warn("sound tracks after the first " + MAX_SOUND_TRACKS + " are left out", track);
        } else {
            sounds.add(track);
            if (stream.path("channels").asInt(0) > 2) {
                warn("surround sound is mixed down to stereo", track);
            }
        }
    }

    private void selectSubtitles(SourceTrack track) {
        if (PICTURE_CODECS.contains(track.codec())) {
            warn("subtitles that are pictures are left out, since WebVTT holds only text", track);
        } else if (!TEXT_CODECS.contains(track.codec())) {
            warn("subtitles that ffmpeg cannot turn into WebVTT are left out", track);
        } else if (subtitles.size() == MAX_SUBTITLE_TRACKS) {
            warn("subtitle tracks after the first " + MAX_SUBTITLE_TRACKS + " are left out", track);
        } else {
            subtitles.add(track);
            if (track.codec().equals("ass")) {
                warn("the text of styled subtitles is kept, but not their fonts, colours and positions", track);
            }
        }
    }

    private void warn(String warning, SourceTrack track) {
        streamsByWarning.computeIfAbsent(warning, unused -> new ArrayList<>()).add(track.description());
    }
}
