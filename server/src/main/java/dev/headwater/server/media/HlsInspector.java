package dev.headwater.server.media;

import dev.headwater.server.media.Playlist.Line;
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

/** Follows an HLS entry to all of its files. Each media playlist becomes a track. */
final class HlsInspector {
    private final MediaFiles files;
    private final String entry;
    private final Findings findings;
    private final Set<String> opened = new HashSet<>();
    /** The files that tags name, understood or not: thumbnails, interstitials, a vendor's own files. */
    private final Set<String> extras = new HashSet<>();

    private final Deque<String> unreadExtras = new ArrayDeque<>();

    HlsInspector(MediaFiles files, String entry, Budget budget) {
        this.files = files;
        this.entry = entry;
        this.findings = new Findings(files, entry, budget);
    }

    Inspection inspect() throws IOException {
        Playlist playlist = open(entry, entry, Map.of());
        if (playlist.isMaster()) {
            readMaster(playlist);
        } else {
            HlsTrack.read(playlist, Ladders.NONE, findings);
        }
        takeExtras();
        return findings.conclude(entry);
    }

    private Playlist open(String path, String location, Map<String, String> importable) throws IOException {
        Playlist playlist = Playlist.read(files, path, location, importable, findings.budget());
        opened.add(path);
        if (playlist.hasByteOrderMark()) {
            findings.warnings().add("mark", path + " starts with a byte-order mark, which some players refuse");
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
            line.reference().ifPresent(findings::requireKey);
        } else if (isSessionData) {
            line.reference().ifPresent(findings::requireUnlessOnSite);
        }
        line.references().forEach(this::addExtra);
        if (isSessionData || line.tag().equals("#EXT-X-DATERANGE")) {
            line.references().forEach(findings::noteIfElsewhere);
            line.attribute(Playlist.ASSET_LIST)
                    .ifPresent(list -> findings.warnings()
                            .add(
                                    "assets",
                                    line.place() + ": an asset list is not followed; publish the whole folder to"
                                            + " bring along what " + list + " names"));
        }
    }

    /** I-frame playlists come last, since they mostly borrow others' bytes. */
    private void readMaster(Playlist master) throws IOException {
        // Sound that is offered as a variant too is still sound: a player reads it beside the picture.
        Map<String, String> ladders = new HashMap<>();
        for (Line line : master.lines()) {
            if (line.tag().equals("#EXT-X-MEDIA")) {
                line.reference().flatMap(findings::require).ifPresent(path -> ladders.put(path, ladderOf(line)));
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
        Optional<Reference> reference = line.reference();
        String path = reference.flatMap(findings::requireShared).orElse(null);
        if (path == null || (opened.contains(path) && !path.equals(entry))) {
            return;
        }
        if (isSubtitleFile(line, path)) {
            opened.add(path);
            findings.warnings()
                    .addCounted(
                            "subtitles",
                            line.place() + " names " + path + " where a playlist belongs, so most players will not"
                                    + " show those subtitles; name a playlist that has the file as its one segment");
            return;
        }
        Playlist playlist = open(path, reference.flatMap(Reference::location).orElseThrow(), master.variables());
        if (playlist.isMaster()) {
            throw line.place().fault(path + " is a master playlist too, and those do not nest");
        }
        HlsTrack.read(playlist, ladders.getOrDefault(path, line.isUri() ? Ladders.MAIN : Ladders.NONE), findings);
    }

    /** Whether a subtitle rendition names the subtitles themselves. The picture and the sound play all the same. */
    private boolean isSubtitleFile(Line line, String path) throws IOException {
        return line.attribute("TYPE").orElse("").equals("SUBTITLES")
                && !Inspector.PLAYLIST_ENDINGS.contains(Inspector.ending(path))
                && !Playlist.recognises(files.start(path));
    }

    private static String ladderOf(Line media) {
        return switch (media.attribute("TYPE").orElse("")) {
            case "VIDEO" -> Ladders.MAIN;
            case "AUDIO" -> Ladders.AUDIO;
            default -> Ladders.SUBTITLES;
        };
    }

    private void addExtra(Reference reference) {
        findings.takeIfPresent(reference).filter(extras::add).ifPresent(unreadExtras::add);
    }

    /** They come along if they are here, with all that they name in turn. They get no times, and may be unreadable. */
    private void takeExtras() throws IOException {
        while (!unreadExtras.isEmpty()) {
            String path = unreadExtras.remove();
            if (opened.add(path) && Playlist.recognises(files.start(path))) {
                try {
                    Playlist.read(files, path, findings.budget())
                            .lines()
                            .forEach(line -> line.references().forEach(this::addExtra));
                } catch (FormatException unreadable) {
                    if (findings.budget().isExceeded()) {
                        throw unreadable;
                    }
                    findings.warnings().add("extra", unreadable.getMessage());
                }
            }
        }
    }
}
