package dev.headwater.browser;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.session.internal.port.Hasher;
import dev.headwater.swarm.title.Metainfo;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** Verifies pieces with the browser's SHA-1, which is much faster than one in JavaScript but answers later. */
final class PageHasher implements Hasher {
    private final Metainfo metainfo;
    private final Page page;
    private final Map<Integer, Pending> pending = new HashMap<>();
    private int lastNumber;

    private record Pending(int piece, Consumer<Boolean> onResult) {}

    PageHasher(Metainfo metainfo, Page page) {
        this.metainfo = metainfo;
        this.page = page;
    }

    @Override
    public void verify(int piece, Bytes content, Consumer<Boolean> onResult) {
        if (content.length() != metainfo.layout().lengthOf(piece)) {
            onResult.accept(false);
            return;
        }
        byte[] padded = new byte[metainfo.layout().paddedLengthOf(piece)];
        content.copyTo(0, padded, 0, content.length());
        pending.put(++lastNumber, new Pending(piece, onResult));
        page.hash(lastNumber, padded);
    }

    void onHashed(int number, Bytes hash) {
        Pending check = pending.remove(number);
        if (check != null) {
            check.onResult().accept(hash.equals(metainfo.hashOf(check.piece())));
        }
    }
}
