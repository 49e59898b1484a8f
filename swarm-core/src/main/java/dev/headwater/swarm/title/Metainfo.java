package dev.headwater.swarm.title;

import dev.headwater.swarm.bencode.Bencode;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A title as a private BitTorrent v1 torrent (BEP 3, 27 and 47). */
public record Metainfo(TitleId id, PieceLayout layout, Bytes pieceHashes) {
    public static final String PAD_FOLDER = ".pad";
    public static final int HASH_LENGTH = 20;

    private static final int INFO_KEYS = 5;
    private static final int FILE_KEYS = 2;

    public Metainfo {
        if (pieceHashes.length() != layout.pieceCount() * HASH_LENGTH) {
            throw new FormatException("the piece hashes do not fit " + layout.pieceCount() + " pieces");
        }
    }

    /** Reads an info dictionary, which must have Headwater's layout: every file padded to a whole number of pieces. */
    public static Metainfo fromInfo(Dictionary info) {
        List<Bencode> entries = info.list("files");
        List<TitleFile> files = new ArrayList<>();
        int pieceLength = info.integer("piece length", 1, Integer.MAX_VALUE);
        boolean hasOurLayout = info.size() == INFO_KEYS && info.has("private") && info.number("private", 0, 1) == 1;
        for (int index = 0; index < entries.size(); index++) {
            Dictionary entry = entries.get(index).asDictionary();
            TitleFile file = new TitleFile(pathOf(entry), entry.number("length", 1, Long.MAX_VALUE));
            files.add(file);
            hasOurLayout &= entry.size() == FILE_KEYS;
            long padding = Math.floorMod(-file.length(), (long) pieceLength);
            if (padding > 0 && index + 1 < entries.size()) {
                index++;
                hasOurLayout &= index + 1 < entries.size()
                        && isPadding(entries.get(index).asDictionary(), padding);
            }
        }
        if (!hasOurLayout) {
            throw new FormatException("the torrent is not private, or its files are not padded to whole pieces");
        }
        return new Metainfo(new TitleId(info.text("name")), new PieceLayout(pieceLength, files), info.bytes("pieces"));
    }

    public Bytes hashOf(int piece) {
        return pieceHashes.slice(piece * HASH_LENGTH, HASH_LENGTH);
    }

    /**
     * The info dictionary. It always has the multi-file form, so that a web seed's {@code root/name/path} is the
     * title's ordinary URL.
     */
    public Dictionary info() {
        // An entry takes a kilobyte as objects, so each is made only as it is written. The number 2n stands for file n,
        // and 2n + 1 for the padding after it.
        int[] entries = IntStream.range(0, 2 * layout.files().size())
                .filter(entry -> entry % 2 == 0 || layout.paddingAfter(entry / 2) > 0)
                .toArray();
        Bencode files = Bencode.Items.computed(
                entries.length,
                index -> entries[index] % 2 == 0 ? entryOf(entries[index] / 2) : padAfter(entries[index] / 2));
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

    private Dictionary entryOf(int file) {
        return fileEntry(
                        layout.files().get(file).path(),
                        layout.files().get(file).length())
                .build();
    }

    private Dictionary padAfter(int file) {
        int padding = layout.paddingAfter(file);
        return fileEntry(PAD_FOLDER + "/" + padding, padding).put("attr", "p").build();
    }

    private static Dictionary.Builder fileEntry(String path, long length) {
        return Dictionary.builder()
                .put("length", length)
                .put("path", Arrays.stream(path.split("/")).map(Bencode::text).toList());
    }

    /** Refuses names that {@link #info()} would not write back as they are, since that would change the info hash. */
    private static String pathOf(Dictionary entry) {
        List<String> path = new ArrayList<>();
        for (Bencode item : entry.list("path")) {
            String name = item.asBytes().text();
            if (name.indexOf('/') >= 0 || !Bytes.utf8(name).equals(item.asBytes())) {
                throw new FormatException("a file's name has a slash in it, or is not UTF-8");
            }
            path.add(name);
        }
        return String.join("/", path);
    }

    private static boolean isPadding(Dictionary entry, long length) {
        return entry.size() == FILE_KEYS + 1
                && entry.text("attr").equals("p")
                && entry.number("length", 1, Long.MAX_VALUE) == length
                && pathOf(entry).equals(PAD_FOLDER + "/" + length);
    }
}
