package dev.headwater.browser;

import dev.headwater.swarm.engine.Read;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.pace.OriginRate;
import dev.headwater.swarm.pace.RenditionPace;
import dev.headwater.swarm.session.internal.FileRange;
import dev.headwater.swarm.session.internal.PieceSource;
import dev.headwater.swarm.session.internal.SwarmSession;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The player's open requests. A web player takes a fragment whole, so each read copies its pieces into a buffer of its
 * own as they come, in any order. It therefore finishes however little the store can hold.
 */
final class FragmentReads {
    private final SwarmSession session;
    private final MemoryStore store;
    private final OriginRate link;
    private final Page page;
    private final Map<Integer, OpenRead> open = new TreeMap<>();

    FragmentReads(SwarmSession session, MemoryStore store, OriginRate link, Page page) {
        this.session = session;
        this.store = store;
        this.link = link;
        this.page = page;
    }

    void begin(int reader, FileRange range, long bufferMillis) {
        OpenRead read = new OpenRead(reader, range);
        open.put(reader, read);
        session.onRead(reader, range, bufferMillis);
        for (int piece = range.firstPiece(); piece <= range.lastPiece(); piece++) {
            Optional<Bytes> content = store.get(piece);
            if (content.isPresent()) {
                read.fill(piece, content.get());
            }
        }
        advance(read);
    }

    void onBuffer(int reader, long bufferMillis) {
        OpenRead read = open.get(reader);
        if (read != null) {
            session.onRead(reader, read.remaining(), bufferMillis);
        }
    }

    void end(int reader) {
        if (open.remove(reader) != null) {
            session.onReadEnded(reader);
        }
    }

    void onPiece(int piece, Bytes content, PieceSource source) {
        for (OpenRead read : waitingFor(piece)) {
            read.fill(piece, content);
            read.waitedForOrigin |= source != PieceSource.PEER;
            advance(read);
        }
    }

    /** Plain HTTP may still work. If it does not, the player hears of the fault in the way that it is used to. */
    void onOriginFailure(int piece) {
        for (OpenRead read : waitingFor(piece)) {
            end(read.reader);
            page.giveUp(read.reader);
        }
    }

    void onPlaybackAllowed() {
        List.copyOf(open.values()).forEach(this::advance);
    }

    private List<OpenRead> waitingFor(int piece) {
        return open.values().stream().filter(read -> read.lacks(piece)).toList();
    }

    private void advance(OpenRead read) {
        if (!open.containsKey(read.reader)) {
            return;
        }
        if (!read.isComplete()) {
            session.onRead(read.reader, read.remaining(), Read.UNTOLD);
        } else if (session.mayDeliver(read.range.lastPiece())) {
            end(read.reader);
            page.deliver(read.reader, read.content, rateToReport(read));
        }
    }

    /**
     * A loader reports its own timings to the player, so a tab need not slow a fragment down as an agent does. It
     * reports the pace, or else the link's measured rate, which is 0 while it is not known.
     */
    private double rateToReport(OpenRead read) {
        double pace = read.waitedForOrigin ? RenditionPace.UNPACED : session.paceOf(read.range);
        return pace == RenditionPace.UNPACED ? link.bytesPerSecond().orElse(0) : pace;
    }

    private static final class OpenRead {
        private final int reader;
        private final FileRange range;
        private final byte[] content;
        /** Which pieces have been copied in, counted from the range's first piece. */
        private final BitSet filled = new BitSet();

        private boolean waitedForOrigin;

        OpenRead(int reader, FileRange range) {
            this.reader = reader;
            this.range = range;
            this.content = new byte[(int) range.length()];
        }

        boolean lacks(int piece) {
            return piece >= range.firstPiece() && piece <= range.lastPiece() && !filled.get(piece - range.firstPiece());
        }

        boolean isComplete() {
            return firstLackingPiece() > range.lastPiece();
        }

        /** A complete read that the start-up rule holds back stays at its last piece. */
        FileRange remaining() {
            return range.fromPiece(Math.min(firstLackingPiece(), range.lastPiece()));
        }

        void fill(int piece, Bytes bytes) {
            long pieceStart = range.layout().offsetInFile(piece);
            long from = Math.max(pieceStart, range.start());
            long to = Math.min(pieceStart + bytes.length(), range.end());
            bytes.copyTo((int) (from - pieceStart), content, (int) (from - range.start()), (int) (to - from));
            filled.set(piece - range.firstPiece());
        }

        private int firstLackingPiece() {
            return range.firstPiece() + filled.nextClearBit(0);
        }
    }
}
