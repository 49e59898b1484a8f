package dev.headwater.browser;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Metainfo;
import java.util.HashMap;
import java.util.Map;

/** The pieces whose hashes the browser is working out. */
final class Checks {
    private final Metainfo metainfo;
    private final Page page;
    private final Map<Integer, Check> underWay = new HashMap<>();
    private int checks;

    Checks(Metainfo metainfo, Page page) {
        this.metainfo = metainfo;
        this.page = page;
    }

    /** Runs one of the two, at once if the length is wrong. */
    void check(int piece, Bytes content, Runnable ifGenuine, Runnable ifNot) {
        if (content.length() != metainfo.layout().lengthOf(piece)) {
            ifNot.run();
            return;
        }
        byte[] padded = new byte[metainfo.layout().paddedLengthOf(piece)];
        content.copyTo(0, padded, 0, content.length());
        underWay.put(++checks, new Check(piece, ifGenuine, ifNot));
        page.hash(checks, padded);
    }

    void onHashed(int number, Bytes hash) {
        Check check = underWay.remove(number);
        if (check != null) {
            (hash.equals(metainfo.hashOf(check.piece())) ? check.ifGenuine() : check.ifNot()).run();
        }
    }

    private record Check(int piece, Runnable ifGenuine, Runnable ifNot) {}
}
