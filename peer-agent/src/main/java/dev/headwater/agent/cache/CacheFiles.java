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

/** The names of the cache's files, and what an earlier run has left under them. */
final class Leftovers {
    private static final Pattern OWN = Pattern.compile("[A-Za-z0-9._-]+\\.(pack|piece|title)");
    private static final Pattern OF_PIECES =
            Pattern.compile("([0-9a-f]{40})-(?:([0-9]{1,18})\\.pack|([0-9]{1,9})\\.piece)");

    /** Of two copies of a piece, the one with the greater serial has taken a spoiled one's place. */
    record Found(Pack pack, long serial) {}

    private Leftovers() {}

    static String nameOfPack(String swarm, long serial) {
        return swarm + "-" + serial + ".pack";
    }

    static boolean isOwn(String name) {
        return OWN.matcher(name).matches();
    }

    /** The least serial first. Files with no pieces' name are passed over. */
    static List<Found> piecesIn(Path folder, Map<String, Long> lengths) {
        List<Found> found = new ArrayList<>();
        lengths.forEach((name, length) -> {
            Matcher parts = OF_PIECES.matcher(name);
            if (parts.matches() && parts.group(2) != null) {
                Pack pack = Pack.read(name, parts.group(1), headOf(folder.resolve(name)), length);
                found.add(new Found(pack, Long.parseLong(parts.group(2))));
            } else if (parts.matches()) {
                PieceId id = new PieceId(parts.group(1), Integer.parseInt(parts.group(3)));
                found.add(new Found(Pack.bare(name, id, length), 0));
            }
        });
        found.sort(Comparator.comparingLong(Found::serial));
        return found;
    }

    private static ByteBuffer headOf(Path file) {
        try (InputStream content = Files.newInputStream(file)) {
            return ByteBuffer.wrap(content.readNBytes(Pack.HEAD_BYTES));
        } catch (IOException unreadable) {
            return ByteBuffer.allocate(0);
        }
    }
}
