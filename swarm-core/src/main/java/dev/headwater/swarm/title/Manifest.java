package dev.headwater.swarm.title;

import dev.headwater.swarm.bencode.Bencode;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Everything about a title that never changes: its torrent, its timeline, and the files kept out of the swarm. */
public final class Manifest {
    private static final int VERSION = 1;
    private static final int REVISION_LENGTH = 16;

    private final Metainfo metainfo;
    private final InfoHash infoHash;
    private final Bytes revision;
    private final String entry;
    private final Timeline timeline;
    private final List<TitleFile> files;
    private final Map<String, Integer> indexByPath = new HashMap<>();

    /**
     * Assembles a title's manifest.
     *
     * @param fingerprint a hash of all the content; its first 16 bytes become the revision
     * @param originOnly files that no peer may hold, such as decryption keys
     */
    public Manifest(
            Metainfo metainfo,
            InfoHash infoHash,
            Bytes fingerprint,
            String entry,
            List<TitleFile> originOnly,
            Timeline timeline) {
        if (fingerprint.length() < REVISION_LENGTH) {
            throw new FormatException("a revision has " + REVISION_LENGTH + " bytes");
        }
        this.metainfo = metainfo;
        this.infoHash = infoHash;
        this.revision = fingerprint.slice(0, REVISION_LENGTH);
        this.entry = entry;
        this.timeline = timeline;
        this.files = Stream.concat(metainfo.layout().files().stream(), originOnly.stream())
                .toList();
        for (TitleFile file : files) {
            if (indexByPath.put(file.path(), indexByPath.size()) != null) {
                throw new FormatException("'" + file.path() + "' is in the title twice");
            }
        }
        if (!indexByPath.containsKey(entry)) {
            throw new FormatException("the entry '" + entry + "' is not among the title's files");
        }
    }

    public static Manifest from(Dictionary encoded) {
        encoded.requireVersion("manifest", VERSION);
        Metainfo metainfo = Metainfo.fromInfo(encoded.dictionary("info"));
        List<TitleFile> originOnly = encoded.list("origin only").stream()
                .map(Bencode::asDictionary)
                .map(file -> new TitleFile(file.text("path"), file.number("length", 0, Long.MAX_VALUE)))
                .toList();
        return new Manifest(
                metainfo,
                new InfoHash(encoded.bytes("info hash")),
                encoded.bytes("revision"),
                encoded.text("entry"),
                originOnly,
                Timeline.from(encoded.dictionary("timeline"), metainfo.layout().pieceCount()));
    }

    public Dictionary toDictionary() {
        List<Dictionary> originOnly = files.subList(layout().files().size(), files.size()).stream()
                .map(file -> Dictionary.builder()
                        .put("path", file.path())
                        .put("length", file.length())
                        .build())
                .toList();
        return Dictionary.versioned(VERSION)
                .put("info", metainfo.info())
                .put("info hash", infoHash.bytes())
                .put("revision", revision)
                .put("entry", entry)
                .put("origin only", originOnly)
                .put("timeline", timeline.toDictionary())
                .build();
    }

    public TitleId id() {
        return metainfo.id();
    }

    public Metainfo metainfo() {
        return metainfo;
    }

    public PieceLayout layout() {
        return metainfo.layout();
    }

    public InfoHash infoHash() {
        return infoHash;
    }

    /** An id that differs from that of any other content published under the same title id. */
    public String revision() {
        return revision.hex();
    }

    /** The path that a player opens. */
    public String entry() {
        return entry;
    }

    public Timeline timeline() {
        return timeline;
    }

    /** The torrent's files, in its order, and then those that come from the origin alone. */
    public List<TitleFile> files() {
        return files;
    }

    public long bytes() {
        return files.stream().mapToLong(TitleFile::length).sum();
    }

    /** The path's index in {@link #files()}, or -1. */
    public int indexOf(String path) {
        return indexByPath.getOrDefault(path, -1);
    }

    public boolean isShared(int file) {
        return file < layout().files().size();
    }

    /** The file's strong entity tag, which is the same at the origin and at every agent. */
    public String etagOf(int file) {
        return "\"" + revision() + "-" + file + "\"";
    }

    /** The revision in an entity tag that {@link #etagOf} has made; empty for any other tag. */
    public static Optional<String> revisionIn(String etag) {
        int start = etag.indexOf('"') + 1;
        int end = start + 2 * REVISION_LENGTH;
        return etag.startsWith("-", end) ? Optional.of(etag.substring(start, end)) : Optional.empty();
    }
}
