package dev.headwater.swarm.engine;

import dev.headwater.swarm.policy.Setting;
import java.util.BitSet;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Turns the players' reads into what the rest of the engine needs to know: which pieces are wanted, and how soon. */
final class Viewing {
    /** With no read for this long, the viewer has paused or left, and nothing more is fetched ahead. */
    static final long IDLE_MILLIS = 30_000;

    /** A track whose reads have fallen this far behind another's has been switched away from. */
    private static final long ABANDONED_MILLIS = 15_000;

    /** A piece further than this past the reads does nothing for a reader that is waiting now. */
    private static final long SOON_READ_MILLIS = 10_000;

    private final PieceTimes times;
    private final long lookAheadMillis;

    private final Outbox outbox;
    private final Playhead playhead = new Playhead();
    private final Readers readers;
    private final Patience patience;
    private final Wants wants;
    private final Map<Integer, Integer> lastPieceByTrack = new TreeMap<>();
    private int maxPiecesAhead;
    private long lastReadAt;
    private long advancedTo;

    Viewing(EngineConfig config, BitSet held, Outbox outbox, long now) {
        this.times = config.times();
        this.lookAheadMillis = config.tuning().millis(Setting.LOOK_AHEAD);
        this.maxPiecesAhead = config.maxPiecesAhead();
        this.outbox = outbox;
        this.readers = new Readers(held);
        this.patience = new Patience(config.tuning().millis(Setting.READER_PATIENCE));
        this.wants = new Wants(times, held);
        this.lastReadAt = now;
        this.advancedTo = now;
    }

    /** Lets the time since the last event pass, under the conditions that held then. */
    void advance(long now) {
        playhead.advance(now - advancedTo);
        patience.advance(now - advancedTo, readers.areBlocked());
        advancedTo = now;
    }

    void onRead(long now, int reader, Read read) {
        lastReadAt = now;
        readers.move(reader, read);
        IntStream.rangeClosed(read.firstTellingPiece(), read.lastPiece())
                .filter(times::tellsPosition)
                .findFirst()
                .ifPresent(this::follow);
    }

    private void follow(int piece) {
        long startMillis = times.startMillis(piece);
        if (playhead.onRequest(startMillis, times.endMillis(piece))) {
            // Each track that is still in use is read again at the new place within moments.
            lastPieceByTrack.clear();
            wants.forgetEvictions();
        }
        boolean added = lastPieceByTrack.put(times.trackOf(piece), piece) == null;
        boolean dropped =
                lastPieceByTrack.values().removeIf(last -> times.endMillis(last) + ABANDONED_MILLIS < startMillis);
        if (added || dropped) {
            wants.useTracks(lastPieceByTrack.keySet());
        }
        long fromMillis = lastPieceByTrack.values().stream()
                .mapToLong(times::startMillis)
                .min()
                .orElseThrow();
        wants.span(fromMillis, startMillis + lookAheadMillis, maxPiecesAhead);
    }

    void onRoomAhead(int pieces) {
        maxPiecesAhead = pieces;
    }

    void onReadEnded(int reader) {
        readers.close(reader);
    }

    void onPiece(int piece, boolean fromPeer) {
        wants.remove(piece);
        if (fromPeer && times.startMillis(piece) <= playhead.askedUpToMillis() + SOON_READ_MILLIS) {
            patience.onDeliveryByPeer(times.playMillis(piece));
        }
    }

    void onPieceLost(int piece) {
        wants.onEvicted(piece);
    }

    void plan(long now) {
        readers.refresh();
        playhead.hinderAt(awaited().stream()
                .filter(times::isTimed)
                .mapToLong(times::startMillis)
                .min());
        if (wants.first() != Wants.NONE && !readers.areBlocked() && outbox.isDue(lastReadAt + IDLE_MILLIS, now)) {
            wants.clear();
        }
    }

    Wants wants() {
        return wants;
    }

    /** What readers wait for. It is needed whether or not it is among the {@link #wants()}. */
    BitSet awaited() {
        return readers.awaited();
    }

    boolean needs(int piece) {
        return wants.pieces().get(piece) || awaited().get(piece);
    }

    boolean needsAnyOf(BitSet pieces) {
        return wants.pieces().intersects(pieces) || awaited().intersects(pieces);
    }

    /** Whether a reader has waited for peers as long as it should. */
    boolean isOutOfPatience(long now) {
        return readers.areBlocked() && outbox.isDue(now + patience.leftMillis(), now);
    }

    long timeLeftMillis(int piece) {
        return times.isTimed(piece) ? times.startMillis(piece) - playhead.positionMillis() : 0;
    }

    Playhead playhead() {
        return playhead;
    }
}
