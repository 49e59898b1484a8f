package dev.headwater.server.media.internal.hls;

import dev.headwater.server.media.MediaFiles;
import dev.headwater.server.media.internal.format.InspectionBuilder;
import dev.headwater.server.media.internal.format.UriReference;
import dev.headwater.server.media.internal.hls.Playlist.Line;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.Ladders;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Follows an HLS entry to all of its files. Each media playlist becomes a track.
 *
 * <p>It reads master and media playlists, byte ranges with or without offsets, several {@code EXT-X-MAP} tags, gaps,
 * session data and {@code EXT-X-DEFINE}. Unknown tags are ignored, but files that they reference are published. CRLF,
 * blank lines and trailing spaces are accepted.
 */
final class HlsInspector {
    private final MediaFiles files;
    private final String entry;
    private final InspectionBuilder title;
    private final Set<String> opened = new HashSet<>();
    /**
     * The files that any tag names, even a tag that is unknown here: thumbnails, interstitials or a vendor's own files.
     */
    private final Set<String> extras = new HashSet<>();

    private final Deque<String> unreadExtras = new ArrayDeque<>();

    HlsInspector(String entry, InspectionBuilder title) {
        this.files = title.files();
        this.entry = entry;
        this.title = title;
    }

    void inspect() throws IOException {
        Playlist playlist = open(entry, entry, Map.of());
        if (playlist.isMaster()) {
            readMaster(playlist);
        } else {
            MediaPlaylistReader.read(playlist, Ladders.NONE, title);
        }
        includeExtras();
    }

    private Playlist open(String path, String location, Map<String, String> importable) throws IOException {
        Playlist playlist = Playlist.read(files, path, location, importable, title.budget());
        opened.add(path);
        if (playlist.hasByteOrderMark()) {
            title.warnings().add("mark", path + " starts with a byte-order mark, which some players refuse");
        }
        for (Line line : playlist.lines()) {
            if (!line.isUri()) {
                readTag(line);
            }
        }
        return playlist;
    }

    private void readTag(Line line) {
        boolean isSessionData = line.tag().equals("#EXT-X-SESSION-DATA");
        if (line.isKey()) {
            line.reference().ifPresent(title::requireKey);
        } else if (isSessionData) {
            line.reference().ifPresent(title::requireUnlessRootRelative);
        }
        line.references().forEach(this::addExtra);
        if (isSessionData || line.tag().equals("#EXT-X-DATERANGE")) {
            line.references().forEach(title::warnIfExternal);
            line.attribute(Playlist.ASSET_LIST)
                    .ifPresent(list -> title.warnings()
                            .add(
                                    "assets",
                                    line.place() + ": an asset list is not followed; publish the whole folder to"
                                            + " bring along what " + list + " names"));
        }
    }

    /**
     * Reads the variants, then the other renditions, and last the I-frame playlists, which mostly reuse their bytes.
     */
    private void readMaster(Playlist master) throws IOException {
        // An audio playlist that is also listed as a variant stays in the audio ladder, because a player reads it
        // alongside the video.
        Map<String, String> ladders = new HashMap<>();
        for (Line line : master.lines()) {
            if (line.tag().equals("#EXT-X-MEDIA")) {
                line.reference().flatMap(title::require).ifPresent(path -> ladders.put(path, ladderOf(line)));
            }
        }
        for (String tag : List.of("", "#EXT-X-MEDIA", "#EXT-X-I-FRAME-STREAM-INF")) {
            for (Line line : master.lines()) {
                if (line.tag().equals(tag)) {
                    readRendition(master, line, ladders);
                }
            }
        }
    }

    private void readRendition(Playlist master, Line line, Map<String, String> ladders) throws IOException {
        Optional<UriReference> reference = line.reference();
        String path = reference.flatMap(title::requireMedia).orElse(null);
        if (path == null || (opened.contains(path) && !path.equals(entry))) {
            return;
        }
        if (isSubtitleFile(line, path)) {
            opened.add(path);
            title.warnings()
                    .addCounted(
                            "subtitles",
                            line.place() + " names " + path + " where a playlist belongs, so most players will not"
                                    + " show those subtitles; name a playlist that has the file as its one segment");
            return;
        }
        Playlist playlist = open(path, reference.flatMap(UriReference::location).orElseThrow(), master.variables());
        if (playlist.isMaster()) {
            throw line.place().error(path + " is a master playlist too, and those do not nest");
        }
        MediaPlaylistReader.read(
                playlist, ladders.getOrDefault(path, line.isUri() ? Ladders.MAIN : Ladders.NONE), title);
    }

    /**
     * Returns whether a subtitle rendition names a subtitle file instead of a playlist. That is only a warning, because
     * the video and audio still play.
     */
    private boolean isSubtitleFile(Line line, String path) throws IOException {
        return line.attribute("TYPE").orElse("").equals("SUBTITLES") && !Playlist.recognises(path, files.start(path));
    }

    private static String ladderOf(Line media) {
        return switch (media.attribute("TYPE").orElse("")) {
            case "VIDEO" -> Ladders.MAIN;
            case "AUDIO" -> Ladders.AUDIO;
            default -> Ladders.SUBTITLES;
        };
    }

    private void addExtra(UriReference reference) {
        title.includeIfPresent(reference).filter(extras::add).ifPresent(unreadExtras::add);
    }

    /**
     * Includes the extra files that exist, and all that they name in turn. They are not timed, and one that cannot be
     * read is only a warning.
     */
    private void includeExtras() throws IOException {
        while (!unreadExtras.isEmpty()) {
            String path = unreadExtras.remove();
            if (opened.add(path) && Playlist.hasHeader(files.start(path))) {
                try {
                    Playlist.read(files, path, title.budget())
                            .lines()
                            .forEach(line -> line.references().forEach(this::addExtra));
                } catch (FormatException unreadable) {
                    if (title.budget().isExceeded()) {
                        throw unreadable;
                    }
                    title.warnings().add("extra", unreadable.getMessage());
                }
            }
        }
    }
}
