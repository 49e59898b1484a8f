package dev.headwater.browser;

import dev.headwater.swarm.engine.Read;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.PieceLayout;
import java.util.List;

/** Takes in pieces from every source. Only a checked one reaches the store, the player and the engine. */
final class Intake {
    /** Stands for the reads that plain HTTP has already served. The page numbers its own from 1. */
    private static final int PAST_READER = 0;

    private final PieceLayout layout;
    private final Checks checks;
    private final PieceStore store;
    private final Reads reads;
    private final Driver driver;
    private long bytesFromOrigin;
    private long bytesFromPeers;
    private int corruptPieces;

    Intake(PieceLayout layout, Checks checks, PieceStore store, Reads reads, Driver driver) {
        this.layout = layout;
        this.checks = checks;
        this.store = store;
        this.reads = reads;
        this.driver = driver;
    }

    void fromPeer(int link, int piece, Bytes content) {
        checks.check(
                piece,
                content,
                () -> {
                    bytesFromPeers += store.get(piece) == null ? content.length() : 0;
                    keep(
                            piece,
                            content,
                            PieceStore.FROM_PEER,
                            (engine, now) -> engine.onPieceFromPeer(now, link, piece));
                },
                () -> {
                    corruptPieces++;
                    driver.tell((engine, now) -> engine.onCorruptPiece(now, link));
                });
    }

    void fromOrigin(int piece, Bytes content) {
        bytesFromOrigin += content.length();
        checks.check(piece, content, () -> keepFromOrigin(piece, content), () -> onOriginFailure(piece));
    }

    void onOriginFailure(int piece) {
        reads.onOriginFailure(piece);
        driver.tell((engine, now) -> engine.onOriginFailure(now, piece));
    }

    /** Keeps the whole pieces among bytes that the player got by plain HTTP. */
    void adopt(Extent extent, Bytes content) {
        for (int piece : layout.piecesWithin(layout.fileOf(extent.firstPiece()), extent.start(), content.length())) {
            Bytes whole = content.slice((int) (layout.offsetInFile(piece) - extent.start()), layout.lengthOf(piece));
            Runnable ifGenuine = () -> {
                keepFromOrigin(piece, whole);
                driver.tell((engine, now) -> {
                    engine.onRead(now, PAST_READER, new Read(piece, piece, false, Read.UNTOLD, false));
                    engine.onReadEnded(now, PAST_READER);
                });
            };
            checks.check(piece, whole, ifGenuine, () -> {});
        }
    }

    long bytesFromOrigin() {
        return bytesFromOrigin;
    }

    /** Only those that were genuine and new. */
    long bytesFromPeers() {
        return bytesFromPeers;
    }

    int corruptPieces() {
        return corruptPieces;
    }

    private void keepFromOrigin(int piece, Bytes content) {
        keep(piece, content, PieceStore.FROM_ORIGIN, (engine, now) -> engine.onPieceFromOrigin(now, piece));
    }

    private void keep(int piece, Bytes content, byte source, Driver.Event arrival) {
        List<Integer> lost = store.put(piece, content, source);
        driver.tell(arrival);
        reads.onPiece(piece, content, source == PieceStore.FROM_ORIGIN);
        lost.forEach(gone -> driver.tell((engine, now) -> engine.onPieceLost(now, gone)));
    }
}
