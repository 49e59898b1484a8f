package dev.headwater.cli.ffmpeg;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * Writes a ladder's master playlist. The variants' lines are ffmpeg's, since it knows their rates and codecs. The
 * renditions are written here, because ffmpeg names them by number and gives a variant one subtitle track at most.
 *
 * <p>Renditions with the same name are numbered. Playlists cannot escape text, so in a name a double quote becomes a
 * single one, a backslash becomes a slash, and a line break becomes a space.
 */
final class MasterPlaylist {
    /** ffmpeg's name for the group that {@link HlsPackager} calls "sound". */
    private static final String SOUND_GROUP = "group_sound";

    private static final String SUBTITLE_GROUP = "subtitles";
    private static final String VARIANT = "#EXT-X-STREAM-INF:";

    private final List<SourceTrack> sounds;
    private final List<SourceTrack> subtitles;
    private final boolean hasPicture;
    private final List<String> lines = new ArrayList<>();

    private MasterPlaylist(List<SourceTrack> sounds, List<SourceTrack> subtitles, boolean hasPicture) {
        this.sounds = sounds;
        this.subtitles = subtitles;
        this.hasPicture = hasPicture;
    }

    /** Returns the lines of the playlist that takes the place of ffmpeg's. */
    static List<String> from(
            List<String> ffmpegLines, List<SourceTrack> sounds, List<SourceTrack> subtitles, boolean hasPicture) {
        MasterPlaylist master = new MasterPlaylist(sounds, subtitles, hasPicture);
        ffmpegLines.stream()
                .takeWhile(line -> !line.startsWith(VARIANT) && !line.startsWith("#EXT-X-MEDIA:"))
                .forEach(master.lines::add);
        master.addSounds();
        master.addSubtitles();
        master.addVariants(ffmpegLines);
        return master.lines;
    }

    static String soundFolder(int index) {
        return "sound" + index;
    }

    /** Without a picture, the default sound is the one variant, and needs a group only if there are others. */
    private boolean hasSoundGroup() {
        return sounds.size() > (hasPicture ? 0 : 1);
    }

    private int defaultSound() {
        return Math.max(0, firstDefault(sounds));
    }

    private void addSounds() {
        if (!hasSoundGroup()) {
            return;
        }
        List<String> renditions = renditions("AUDIO", SOUND_GROUP, "Audio", sounds, defaultSound());
        for (int index = 0; index < sounds.size(); index++) {
            boolean isInVariant = !hasPicture && index == defaultSound();
            lines.add(renditions.get(index) + ",CHANNELS=\"2\"" + (isInVariant ? "" : uri(soundFolder(index))));
        }
    }

    private void addSubtitles() {
        List<String> renditions =
                renditions("SUBTITLES", SUBTITLE_GROUP, "Subtitles", subtitles, firstDefault(subtitles));
        for (int index = 0; index < subtitles.size(); index++) {
            SourceTrack track = subtitles.get(index);
            lines.add(renditions.get(index) + ",FORCED=" + yesOrNo(track.isForced())
                    + uri(WebVttRenditions.folderOf(track)));
        }
    }

    private void addVariants(List<String> ffmpegLines) {
        String groups = (hasSoundGroup() && !hasPicture ? ",AUDIO=\"" + SOUND_GROUP + "\"" : "")
                + (subtitles.isEmpty() ? "" : ",SUBTITLES=\"" + SUBTITLE_GROUP + "\"");
        for (int index = 0; index + 1 < ffmpegLines.size(); index++) {
            String line = ffmpegLines.get(index);
            String playlist = ffmpegLines.get(index + 1);
            // ffmpeg may offer each sound as a variant too, and a player would then change language with its bit rate.
            boolean isWanted =
                    hasPicture ? line.contains("RESOLUTION=") : playlist.startsWith(soundFolder(defaultSound()) + "/");
            if (line.startsWith(VARIANT) && isWanted) {
                lines.add(line + groups);
                lines.add(playlist);
            }
        }
    }

    /**
     * The attributes that sound and subtitles share. By RFC 8216, 4.3.4.1.1, a group's names differ, one member at most
     * is the default, and those that a player may pick by itself differ in language or in being forced.
     */
    private static List<String> renditions(
            String type, String group, String noun, List<SourceTrack> tracks, int chosen) {
        Set<String> names = new HashSet<>();
        Set<String> selectable = new HashSet<>();
        if (chosen >= 0) {
            selectable.add(selectionKey(tracks.get(chosen)));
        }
        List<String> renditions = new ArrayList<>();
        for (int index = 0; index < tracks.size(); index++) {
            SourceTrack track = tracks.get(index);
            String label = track.label().isEmpty() ? noun + " " + (index + 1) : track.label();
            if (track.isForced()
                    && type.equals("SUBTITLES")
                    && !label.toLowerCase(Locale.ROOT).contains("forced")) {
                label += " (forced)";
            }
            String name = label;
            for (int copy = 2; !names.add(name); copy++) {
                name = label + " " + copy;
            }
            renditions.add("#EXT-X-MEDIA:TYPE=" + type + ",GROUP-ID=\"" + group + "\",NAME=\"" + name
                    + "\",LANGUAGE=\"" + track.language() + "\",DEFAULT=" + yesOrNo(index == chosen) + ",AUTOSELECT="
                    + yesOrNo(index == chosen || selectable.add(selectionKey(track))));
        }
        return renditions;
    }

    private static String selectionKey(SourceTrack track) {
        return track.language() + (track.isForced() ? " forced" : "");
    }

    /** -1 if the source marks none as the default. */
    private static int firstDefault(List<SourceTrack> tracks) {
        return tracks.stream().map(SourceTrack::isDefault).toList().indexOf(true);
    }

    private static String uri(String folder) {
        return ",URI=\"" + folder + "/" + HlsPackager.MEDIA_PLAYLIST + "\"";
    }

    private static String yesOrNo(boolean value) {
        return value ? "YES" : "NO";
    }
}
