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
import java.util.stream.Stream;

/** Follows an HLS entry to all of its files. Each media playlist becomes a track. */
final class HlsInspector {
    private final MediaFiles files;
    private final String entry;
    private final Findings findings;
    private final Set<String> opened = new HashSet<>();
    /** What tags that are not understood may name: thumbnails, interstitials, a vendor's own files. */
    private final Deque<Reference> extras = new ArrayDeque<>();

    HlsInspector(MediaFiles files, String entry) {
        this.files = files;
        this.entry = entry;
        this.findings = new Findings(files, entry);
    }

    Inspection inspect() throws IOException {
        Playlist playlist = open(entry, Map.of());
        if (playlist.isMaster()) {
            readMaster(playlist);
        } else {
            HlsTrack.read(playlist, Ladders.NONE, findings);
        }
        takeExtras();
        return findings.conclude(entry);
    }

    private Playlist open(String path, Map<String, String> importable) throws IOException {
        Playlist playlist = Playlist.read(files, path, importable);
        opened.add(path);
        if (playlist.hasByteOrderMark()) {
            findings.warn("mark", path + " starts with a byte-order mark, which some players refuse");
        }
        playlist.keys().forEach(findings::requireKey);
        playlist.tagged("#EXT-X-SESSION-DATA").forEach(line -> line.reference().ifPresent(findings::require));
        playlist.lines().stream()
                .filter(line -> !line.isUri())
                .flatMap(Line::references)
                .forEach(extras::add);
        for (Line line :
                playlist.tagged("#EXT-X-SESSION-DATA", "#EXT-X-DATERANGE").toList()) {
            line.references().forEach(findings::noteIfElsewhere);
            line.attribute(Playlist.ASSET_LIST)
                    .ifPresent(list -> findings.warn(
                            "assets",
                            line.place()
                                    + ": an asset list is not followed; publish the whole folder to bring along what "
                                    + list + " names"));
        }
        return playlist;
    }

    /** I-frame playlists come last, since they mostly borrow others' bytes. */
    private void readMaster(Playlist master) throws IOException {
        // Sound that is offered as a variant too is still sound: a player reads it beside the picture.
        Map<String, String> ladders = new HashMap<>();
        master.tagged("#EXT-X-MEDIA")
                .forEach(line ->
                        line.reference().flatMap(Reference::path).ifPresent(path -> ladders.put(path, ladderOf(line))));
        List<Line> renditions = Stream.of("", "#EXT-X-MEDIA", "#EXT-X-I-FRAME-STREAM-INF")
                .flatMap(master::tagged)
                .toList();
        for (Line line : renditions) {
            Optional<String> path = line.reference().flatMap(findings::requireShared);
            if (path.isPresent() && (!opened.contains(path.get()) || path.get().equals(entry))) {
                Playlist playlist = open(path.get(), master.variables());
                if (playlist.isMaster()) {
                    throw line.place().fault(path.get() + " is a master playlist too, and those do not nest");
                }
                HlsTrack.read(
                        playlist,
                        ladders.getOrDefault(path.get(), line.isUri() ? Ladders.MAIN : Ladders.NONE),
                        findings);
            }
        }
    }

    private static String ladderOf(Line media) {
        return switch (media.attribute("TYPE").orElse("")) {
            case "VIDEO" -> Ladders.MAIN;
            case "AUDIO" -> Ladders.AUDIO;
            default -> Ladders.SUBTITLES;
        };
    }

    /** They come along if they are here, with all that they name in turn. They get no times, and nothing is refused. */
    private void takeExtras() throws IOException {
        while (!extras.isEmpty()) {
            Optional<String> path = findings.takeIfPresent(extras.remove()).filter(opened::add);
            if (path.isPresent() && Playlist.recognises(files.start(path.get()))) {
                try {
                    Playlist.read(files, path.get()).references().forEach(extras::add);
                } catch (FormatException unreadable) {
                    findings.warn("extra", unreadable.getMessage());
                }
            }
        }
    }
}
