package dev.headwater.cli.ffmpeg;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.JsonNode;

/** Sorts a source's streams into the sound and subtitles that a ladder keeps, and warnings about all the rest. */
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
    /** For each kind of loss, the streams that suffer it. */
    private final Map<String, List<String>> losses = new LinkedHashMap<>();

    private final int chapters;
    private boolean hasPicture;

    /** {@code answer} is what ffprobe says of the source. */
    TrackSelection(JsonNode answer) {
        this.chapters = answer.path("chapters").size();
        for (JsonNode stream : answer.path("streams").values()) {
            SourceTrack track = SourceTrack.of(stream);
            switch (stream.path("codec_type").asString("")) {
                case "video" -> sortVideo(stream, track);
                case "audio" -> sortSound(stream, track);
                case "subtitle" -> sortSubtitles(track);
                case "attachment" -> lose("attachments, such as fonts, are left out", track);
                default -> lose("data streams, such as timecodes, are left out", track);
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
        losses.forEach((loss, streams) -> warnings.add(loss + ": " + String.join(", ", streams)));
        if (chapters > 0) {
            warnings.add("chapters are left out: the file has " + chapters);
        }
        return warnings;
    }

    private void sortVideo(JsonNode stream, SourceTrack track) {
        if (Probe.isCover(stream)) {
            lose("cover pictures are left out", track);
        } else if (hasPicture) {
            lose("video streams after the first are left out", track);
        } else {
            hasPicture = true;
        }
    }

    private void sortSound(JsonNode stream, SourceTrack track) {
        if (!Probe.isDecodableSound(stream)) {
            lose("sound that this ffmpeg cannot decode is left out", track);
        } else if (sounds.size() == MAX_SOUND_TRACKS) {
            lose("sound tracks after the first " + MAX_SOUND_TRACKS + " are left out", track);
        } else {
            sounds.add(track);
            if (stream.path("channels").asInt(0) > 2) {
                lose("surround sound is mixed down to stereo", track);
            }
        }
    }

    private void sortSubtitles(SourceTrack track) {
        if (PICTURE_CODECS.contains(track.codec())) {
            lose("subtitles that are pictures are left out, since WebVTT holds only text", track);
        } else if (!TEXT_CODECS.contains(track.codec())) {
            lose("subtitles that ffmpeg cannot turn into WebVTT are left out", track);
        } else if (subtitles.size() == MAX_SUBTITLE_TRACKS) {
            lose("subtitle tracks after the first " + MAX_SUBTITLE_TRACKS + " are left out", track);
        } else {
            subtitles.add(track);
            if (track.codec().equals("ass")) {
                lose("the text of styled subtitles is kept, but not their fonts, colours and positions", track);
            }
        }
    }

    private void lose(String loss, SourceTrack track) {
        losses.computeIfAbsent(loss, unused -> new ArrayList<>()).add(track.description());
    }
}
