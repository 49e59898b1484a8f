package dev.headwater.swarm.session.internal;

import dev.headwater.swarm.engine.Read;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.session.internal.port.Hasher;
import dev.headwater.swarm.session.internal.port.PieceStore;
import dev.headwater.swarm.title.PieceLayout;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Takes in pieces from every source. Only one that passes its hash check reaches the store, the engine or a player. */
final class PieceIntake {
    /** The reader under which the engine hears of bytes that were played before it saw them. Real ones count from 1. */
    private static final int PLAIN_HTTP_READER = 0;

    private final Hasher hasher;
    private final PieceStore store;
    private final EngineDriver driver;
    private final SessionListener listener;
    private final boolean playerTimesReads;
    private boolean isClosed;

    PieceIntake(
            Hasher hasher, PieceStore store, EngineDriver driver, SessionListener listener, boolean playerTimesReads) {
        this.hasher = hasher;
        this.store = store;
        this.driver = driver;
        this.listener = listener;
        this.playerTimesReads = playerTimesReads;
    }

    void onPieceFromPeer(int link, int piece, Bytes content) {
        verify(piece, content, PieceSource.PEER, isGenuine -> {
            if (isGenuine) {
                keep(piece, content, PieceSource.PEER, (engine, now) -> engine.onPieceFromPeer(now, link, piece));
            } else {
                driver.submit((engine, now) -> engine.onCorruptPiece(now, link));
            }
        });
    }

    void onPieceFromOrigin(int piece, Bytes content) {
        verify(piece, content, PieceSource.ORIGIN, isGenuine -> {
            if (isGenuine) {
                keep(piece, content, PieceSource.ORIGIN, (engine, now) -> engine.onPieceFromOrigin(now, piece));
            } else {
                onOriginFailure(piece);
            }
        });
    }

    /**
     * A neighbour sent the start of the piece, and the origin the rest. The origin is also the source of the hashes, so
     * a mismatch is the neighbour's fault. The engine then bans it, and asks the origin for the whole piece.
     */
    void onPieceFromBoth(int link, int piece, Bytes content) {
        verify(piece, content, PieceSource.PEER, isGenuine -> {
            if (isGenuine) {
                keep(piece, content, PieceSource.ORIGIN, (engine, now) -> engine.onPieceFromOrigin(now, piece));
            } else {
                driver.submit((engine, now) -> {
                    engine.onCorruptPiece(now, link);
                    engine.onOriginFailure(now, piece);
                });
            }
        });
    }

    void onOriginFailure(int piece) {
        listener.onOriginFailure(piece);
        driver.submit((engine, now) -> engine.onOriginFailure(now, piece));
    }

    /**
     * Keeps the whole pieces among bytes that the player fetched by plain HTTP. The engine hears of them together, once
     * all are checked. If it heard of the first alone, it would ask for the next, which is already here.
     */
    void adopt(FileRange range, Bytes content) {
        PieceLayout layout = range.layout();
        List<Integer> unchecked = new ArrayList<>(layout.piecesWithin(range.file(), range.start(), range.length()));
        Map<Integer, Bytes> genuine = new TreeMap<>();
        for (Integer piece : List.copyOf(unchecked)) {
            Bytes whole = content.slice((int) (layout.offsetInFile(piece) - range.start()), layout.lengthOf(piece));
            verify(piece, whole, PieceSource.PLAIN_HTTP, isGenuine -> {
                if (isGenuine) {
                    genuine.put(piece, whole);
                }
                unchecked.remove(piece);
                if (unchecked.isEmpty()) {
                    keepPlayed(genuine);
                }
            });
        }
    }

    void onPieceLost(int piece) {
        driver.submit((engine, now) -> engine.onPieceLost(now, piece));
    }

    /** A download that ends later is not stored: the title may have been taken down, and its cache purged. */
    void close() {
        isClosed = true;
    }

    private void verify(int piece, Bytes content, PieceSource source, Consumer<Boolean> onResult) {
        hasher.verify(piece, content, isGenuine -> {
            if (!isClosed) {
                if (!isGenuine) {
                    listener.onCorruptPiece(source);
                }
                onResult.accept(isGenuine);
            }
        });
    }

    /**
     * The engine hears of the piece when the write ends, so a slow disk slows the downloads and they do not pile up.
     */
    private void keep(int piece, Bytes content, PieceSource source, EngineDriver.Event arrival) {
        boolean isNew = !store.holds(piece);
        store.put(piece, content, () -> {
            driver.submit(arrival);
            reportIfEvicted(piece);
        });
        listener.onPiece(piece, content, source, isNew);
    }

    /** The engine does not wait for these writes: it never requested the pieces, and might do so in the meantime. */
    private void keepPlayed(Map<Integer, Bytes> pieces) {
        BitSet isNew = new BitSet();
        pieces.forEach((piece, content) -> {
            isNew.set(piece, !store.holds(piece));
            store.put(piece, content, () -> {});
        });
        driver.submit((engine, now) -> {
            for (int piece : pieces.keySet()) {
                engine.onPieceFromOrigin(now, piece);
            }
            // Reads are what move the engine's playhead.
            for (int piece : pieces.keySet()) {
                engine.onRead(now, PLAIN_HTTP_READER, new Read(piece, piece, false, Read.UNTOLD, playerTimesReads));
            }
            engine.onReadEnded(now, PLAIN_HTTP_READER);
        });
        pieces.forEach((piece, content) -> {
            reportIfEvicted(piece);
            listener.onPiece(piece, content, PieceSource.PLAIN_HTTP, isNew.get(piece));
        });
    }

    /** A very small store can evict a piece before the engine has heard that it came. */
    private void reportIfEvicted(int piece) {
        if (!store.holds(piece)) {
            onPieceLost(piece);
        }
    }
}
