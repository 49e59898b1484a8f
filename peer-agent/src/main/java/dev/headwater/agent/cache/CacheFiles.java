package dev.headwater.agent.cache;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Names the cache's files, and finds the pieces that an earlier run left in them.
 *
 * <p>In the folder {@code v1}, {@code INFOHASH-SERIAL.pack} is a {@link Pack}, and {@code ID.title} is a title's
 * briefing as it was received. {@code INFOHASH-INDEX.piece} is a single piece, a format that agents read but do not
 * write.
 */
final class CacheFiles {
    private static final Pattern CACHE_FILE = Pattern.compile("[A-Za-z0-9._-]+\\.(pack|piece|title)");
    private static final Pattern PIECE_FILE =
            Pattern.compile("([0-9a-f]{40})-(?:([0-9]{1,18})\\.pack|([0-9]{1,9})\\.piece)");

    /**
     * A pack that was found on disk. If two packs hold the same piece, the copy with the higher serial number counts,
     * because it replaced a corrupt one.
     */
    record ExistingPack(Pack pack, long serial) {}

    private CacheFiles() {}

    static String nameOfPack(String infoHash, long serial) {
        return infoHash + "-" + serial + ".pack";
    }

    static boolean isCacheFile(String name) {
        return CACHE_FILE.matcher(name).matches();
    }

    /** Reads the header of each file that holds pieces, and returns the packs in order of serial number. */
    static List<ExistingPack> scanPacks(Path folder, Map<String, Long> lengths) {
        List<ExistingPack> found = new ArrayList<>();
        lengths.forEach((name, length) -> {
            Matcher parts = PIECE_FILE.matcher(name);
            if (parts.matches() && parts.group(2) != null) {
                Pack pack = Pack.read(name, parts.group(1), readHeader(folder.resolve(name)), length);
                found.add(new ExistingPack(pack, Long.parseLong(parts.group(2))));
            } else if (parts.matches()) {
                PieceId id = new PieceId(parts.group(1), Integer.parseInt(parts.group(3)));
                found.add(new ExistingPack(Pack.ofSinglePiece(name, id, length), 0));
            }
        });
        found.sort(Comparator.comparingLong(ExistingPack::serial));
        return found;
    }

    private static ByteBuffer readHeader(Path file) {
        try (InputStream content = Files.newInputStream(file)) {
            return ByteBuffer.wrap(content.readNBytes(Pack.HEADER_BYTES));
        } catch (IOException unreadable) {
            return ByteBuffer.allocate(0);
        }
    }
}
