package dev.headwater.browser;

import dev.headwater.swarm.engine.Read;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.PieceTimes;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The player's open requests. Each gathers its own bytes as they come, so it gets on however little is stored. */
final class Reads {
    private final PieceLayout layout;
    private final PieceTimes times;
    private final PieceStore store;
    private final Driver driver;
    private final Pace pace;
    private final Page page;
    private final Map<Integer, Open> open = new TreeMap<>();
    private boolean mayPlay;

    Reads(Briefing briefing, PieceTimes times, PieceStore store, Driver driver, Pace pace, Page page) {
        this.layout = briefing.manifest().layout();
        this.times = times;
        this.store = store;
        this.driver = driver;
        this.pace = pace;
        this.page = page;
        this.mayPlay = briefing.startsWithTheFirstPiece();
    }

    void begin(int reader, Extent extent, long bufferMillis) {
        Open read = new Open(reader, extent);
        open.put(reader, read);
        // The engine must see a read even if it is served at once, since reads are what move the playhead.
        show(read, bufferMillis);
        for (int piece = extent.firstPiece(); piece <= extent.lastPiece(); piece++) {
            Bytes content = store.get(piece);
            if (content != null) {
                read.take(piece, content);
            }
        }
        moveOn(read);
    }

    void onBuffer(int reader, long bufferMillis) {
        Open read = open.get(reader);
        if (read != null) {
            show(read, bufferMillis);
        }
    }

    void end(int reader) {
        if (open.remove(reader) != null) {
            driver.tell((engine, now) -> engine.onReadEnded(now, reader));
        }
    }

    void onPiece(int piece, Bytes content, boolean fromOrigin) {
        for (Open read : awaiting(piece)) {
            read.take(piece, content);
            read.neededOrigin |= fromOrigin;
            moveOn(read);
        }
    }

    /** Plain HTTP may still work. If it does not, the player hears of the fault in the way that it knows. */
    void onOriginFailure(int piece) {
        for (Open read : awaiting(piece)) {
            end(read.reader);
            page.giveUp(read.reader);
        }
    }

    /** The policy's start-up rule holds no read from now on. */
    void letPlay() {
        if (!mayPlay) {
            mayPlay = true;
            List.copyOf(open.values()).forEach(this::moveOn);
        }
    }

    private List<Open> awaiting(int piece) {
        return open.values().stream().filter(read -> read.lacks(piece)).toList();
    }

    private void moveOn(Open read) {
        if (!open.containsKey(read.reader)) {
            return;
        }
        if (!read.isWhole()) {
            show(read, Read.UNTOLD);
        } else if (mayPlay || !times.isTimed(read.extent.lastPiece())) {
            end(read.reader);
            page.deliver(read.reader, read.content, pace.rateToTell(read.extent, read.neededOrigin));
        }
    }

    private void show(Open read, long bufferMillis) {
        Extent extent = read.extent;
        int first = Math.min(extent.firstPiece() + read.taken.nextClearBit(0), extent.lastPiece());
        boolean midPiece = layout.offsetInFile(first) < extent.start();
        driver.tell((engine, now) ->
                engine.onRead(now, read.reader, new Read(first, extent.lastPiece(), midPiece, bufferMillis, false)));
    }

    private final class Open {
        private final int reader;
        private final Extent extent;
        private final byte[] content;
        /** Counted from the extent's first piece. */
        private final BitSet taken = new BitSet();

        private boolean neededOrigin;

        Open(int reader, Extent extent) {
            this.reader = reader;
            this.extent = extent;
            this.content = new byte[(int) (extent.end() - extent.start())];
        }

        boolean lacks(int piece) {
            return piece >= extent.firstPiece()
                    && piece <= extent.lastPiece()
                    && !taken.get(piece - extent.firstPiece());
        }

        boolean isWhole() {
            return extent.firstPiece() + taken.nextClearBit(0) > extent.lastPiece();
        }

        void take(int piece, Bytes bytes) {
            long pieceStart = layout.offsetInFile(piece);
            long from = Math.max(pieceStart, extent.start());
            long to = Math.min(pieceStart + bytes.length(), extent.end());
            bytes.copyTo((int) (from - pieceStart), content, (int) (from - extent.start()), (int) (to - from));
            taken.set(piece - extent.firstPiece());
        }
    }
}
