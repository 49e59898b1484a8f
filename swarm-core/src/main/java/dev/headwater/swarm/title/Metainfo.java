package dev.headwater.swarm.title;

import dev.headwater.swarm.bencode.Bencode;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A title as a private BitTorrent v1 torrent (BEP 3, 27 and 47). */
public record Metainfo(TitleId id, PieceLayout layout, Bytes pieceHashes) {
    public static final String PAD_FOLDER = ".pad";
    public static final int HASH_LENGTH = 20;

    public Metainfo {
        if (pieceHashes.length() != layout.pieceCount() * HASH_LENGTH) {
            throw new FormatException("the piece hashes do not fit " + layout.pieceCount() + " pieces");
        }
    }

    /** Reads an info dictionary, which must be laid out as Headwater does it: one file to a piece. */
    public static Metainfo fromInfo(Dictionary info) {
        List<TitleFile> files = new ArrayList<>();
        for (Bencode item : info.list("files")) {
            Dictionary file = item.asDictionary();
            if (!file.has("attr") || !file.text("attr").contains("p")) {
                List<String> names = file.list("path").stream()
                        .map(name -> name.asBytes().text())
                        .toList();
                files.add(new TitleFile(String.join("/", names), file.number("length", 1, Long.MAX_VALUE)));
            }
        }
        PieceLayout layout = new PieceLayout(info.integer("piece length", 1, Integer.MAX_VALUE), files);
        Metainfo metainfo = new Metainfo(new TitleId(info.text("name")), layout, info.bytes("pieces"));
        if (!metainfo.info().equals(info)) {
            throw new FormatException("the torrent is not private, or its files are not padded to whole pieces");
        }
        return metainfo;
    }

    public Bytes hashOf(int piece) {
        return pieceHashes.slice(piece * HASH_LENGTH, HASH_LENGTH);
    }

    /** Always in the many-files form, so that a web seed's {@code root/name/path} is the title's ordinary URL. */
    public Dictionary info() {
        List<Bencode> files = new ArrayList<>();
        for (int index = 0; index < layout.files().size(); index++) {
            TitleFile file = layout.files().get(index);
            files.add(fileEntry(file.path(), file.length()).build());
            int padding = layout.paddingAfter(index);
            if (padding > 0) {
                files.add(fileEntry(PAD_FOLDER + "/" + padding, padding)
                        .put("attr", "p")
                        .build());
            }
        }
        return Dictionary.builder()
                .put("name", id.value())
                .put("piece length", layout.pieceLength())
                .put("pieces", pieceHashes)
                .put("private", 1)
                .put("files", files)
                .build();
    }

    /** A .torrent file, with each tracker in a tier of its own (BEP 12) and one web seed (BEP 19). */
    public Bytes torrentFile(List<String> trackers, String webSeedRoot) {
        return Dictionary.builder()
                .put("announce", trackers.get(0))
                .put(
                        "announce-list",
                        trackers.stream()
                                .map(url -> new Bencode.Items(List.of(Bencode.text(url))))
                                .toList())
                .put("url-list", List.of(Bencode.text(webSeedRoot)))
                .put("created by", "Headwater")
                .put("info", info())
                .build()
                .encode();
    }

    private static Dictionary.Builder fileEntry(String path, long length) {
        return Dictionary.builder()
                .put("length", length)
                .put("path", Arrays.stream(path.split("/")).map(Bencode::text).toList());
    }
}
