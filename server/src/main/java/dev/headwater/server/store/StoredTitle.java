package dev.headwater.server.store;

import dev.headwater.swarm.bencode.Bencode;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.Metainfo;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.Timeline;
import dev.headwater.swarm.title.TitleFile;
import dev.headwater.swarm.title.TitleId;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The index of a stored title: its manifest, and where each file lies in its content.
 *
 * <p>All of a title's files lie end to end in one content file. So no name that a publisher chose reaches the file
 * system, and any byte range is one {@code sendfile}.
 *
 * <p>A title's first viewer waits while the index is decoded. Version 2 therefore packs the list of files into a few
 * long strings, where version 1 has two dictionaries for each file, as the torrent does.
 *
 * <p>The index is a bencoded dictionary with {@code version} 2. It has the manifest's {@code info hash},
 * {@code revision}, {@code entry} and {@code timeline}, and the torrent's {@code id}, {@code piece length} and
 * {@code pieces}. The {@code paths} are separated by newlines, and the first {@code shared} of them are in the torrent.
 * The files' {@code lengths} and {@code offsets} are big-endian 64-bit numbers. Version 1, which is still read, has
 * {@code manifest} and a list of {@code offsets}.
 *
 * @param offsets where each of the manifest's files starts in the content
 */
public record StoredTitle(Manifest manifest, List<Long> offsets) {
    private static final int VERSION = 2;

    public StoredTitle {
        offsets = List.copyOf(offsets);
        if (offsets.size() != manifest.files().size()) {
            throw new FormatException("a stored title needs one offset for each file");
        }
    }

    static StoredTitle decode(Bytes encoded) {
        Dictionary index = Dictionary.decode(encoded);
        if (index.number("version", 0, Long.MAX_VALUE) == 1) {
            return new StoredTitle(
                    Manifest.from(index.dictionary("manifest")),
                    index.list("offsets").stream().map(Bencode::asLong).toList());
        }
        index.requireVersion("stored title", VERSION);
        String[] paths = index.text("paths").split("\n", -1);
        List<Long> lengths = unpack(index.bytes("lengths"));
        if (lengths.size() != paths.length) {
            throw new FormatException("a stored title needs one length for each file");
        }
        List<TitleFile> files = IntStream.range(0, paths.length)
                .mapToObj(file -> new TitleFile(paths[file], lengths.get(file)))
                .toList();
        int shared = index.integer("shared", 1, files.size());
        PieceLayout layout =
                new PieceLayout(index.integer("piece length", 1, Integer.MAX_VALUE), files.subList(0, shared));
        Manifest manifest = new Manifest(
                new Metainfo(new TitleId(index.text("id")), layout, index.bytes("pieces")),
                new InfoHash(index.bytes("info hash")),
                index.bytes("revision"),
                index.text("entry"),
                files.subList(shared, files.size()),
                Timeline.from(index.dictionary("timeline"), layout.pieceCount()));
        return new StoredTitle(manifest, unpack(index.bytes("offsets")));
    }

    Bytes encode() {
        return Dictionary.versioned(VERSION)
                .put("id", manifest.id().value())
                .put("info hash", manifest.infoHash().bytes())
                .put("revision", Bytes.fromHex(manifest.revision()))
                .put("entry", manifest.entry())
                .put("paths", manifest.files().stream().map(TitleFile::path).collect(Collectors.joining("\n")))
                .put(
                        "lengths",
                        pack(manifest.files().stream().map(TitleFile::length).toList()))
                .put("offsets", pack(offsets))
                .put("shared", manifest.layout().files().size())
                .put("piece length", manifest.layout().pieceLength())
                .put("pieces", manifest.metainfo().pieceHashes())
                .put("timeline", manifest.timeline().toDictionary())
                .build()
                .encode();
    }

    private static Bytes pack(List<Long> numbers) {
        ByteBuffer packed = ByteBuffer.allocate(numbers.size() * Long.BYTES);
        numbers.forEach(packed::putLong);
        return Bytes.adopt(packed.array());
    }

    private static List<Long> unpack(Bytes packed) {
        LongBuffer numbers = packed.buffer().asLongBuffer();
        return IntStream.range(0, numbers.limit()).mapToObj(numbers::get).toList();
    }
}
