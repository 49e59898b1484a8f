package dev.headwater.swarm.engine.internal.playback;

import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.title.PlayingOrder;
import java.util.BitSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** One player's place in the title: its playhead, and the tracks that it is reading. */
final class PlayerCursor {
    /** A track whose reads have fallen this far behind another's has been turned off. */
    private static final long ABANDONED_MILLIS = 15_000;
    /** Within this time of a seek, each track that is still in use has been read at the new place. */
    private static final long SETTLING_MILLIS = 2_000;
    /** How far ahead a rung is wanted that the player may only be passing through. */
    private static final long FIRST_LOOK_AHEAD_MILLIS = 10_000;

    private final Playhead playhead;

    private final PieceTimes times;
    private final Map<Integer, Integer> lastPieceByTrack = new TreeMap<>();
    private long firstReadAt = Outbox.NEVER;
    private long lastReadAt;
    /** Where in the title the player last turned to a rung; negative if it reads no ladder. */
    private long rungSinceMillis = -1;

    /** What a read did to the tracks in use. */
    enum Change {
        NONE,
        ADDED,
        DROPPED
    }

    PlayerCursor(PieceTimes times) {
        this.times = times;
        this.playhead = new Playhead(times.durationMillis());
    }

    Playhead playhead() {
        return playhead;
    }

    boolean covers(int piece) {
        return playhead.covers(times.startMillis(piece), times.endMillis(piece));
    }

    /** Whether a read of the piece carries on from the last ones. */
    boolean isContinuedBy(int piece) {
        return covers(piece) && times.endMillis(piece) + Playhead.SEEK_GAP_MILLIS >= fromMillis();
    }

    Change follow(long now, int piece) {
        int track = times.trackOf(piece);
        long startMillis = times.startMillis(piece);
        firstReadAt = Math.min(firstReadAt, now);
        lastReadAt = now;
        playhead.onRequest(startMillis, times.endMillis(piece));
        boolean added = lastPieceByTrack.put(track, piece) == null;
        boolean switched = added
                && lastPieceByTrack.keySet().removeIf(other -> times.ladders().areAlternatives(track, other));
        if (added && times.ladders().hasAlternatives(track)) {
            rungSinceMillis = startMillis;
        }
        // A long piece of sound or text starts well before the moment that was sought, and may have been read first.
        if (added && !switched && now - firstReadAt <= SETTLING_MILLIS && startMillis > playhead.positionMillis()) {
            playhead.correctTo(startMillis);
        }
        boolean abandoned =
                lastPieceByTrack.values().removeIf(last -> times.endMillis(last) + ABANDONED_MILLIS < startMillis);
        return switched || abandoned ? Change.DROPPED : added ? Change.ADDED : Change.NONE;
    }

    Set<Integer> tracks() {
        return lastPieceByTrack.keySet();
    }

    /** False for what the player has already passed on the piece's track, or got from another rung. */
    boolean hasAhead(int piece) {
        Integer last = lastPieceByTrack.get(times.trackOf(piece));
        return last != null && times.startMillis(piece) >= times.startMillis(last);
    }

    /** Where the hindmost of the tracks stands. */
    long fromMillis() {
        return lastPieceByTrack.values().stream()
                .mapToLong(times::startMillis)
                .min()
                .orElse(0);
    }

    /** How far its tracks are wanted. A rung is trusted further the longer that the player has kept to it. */
    long toMillis(long lookAheadMillis) {
        long foremost = lastPieceByTrack.values().stream()
                .mapToLong(times::startMillis)
                .max()
                .orElse(0);
        long trusted = rungSinceMillis < 0
                ? lookAheadMillis
                : FIRST_LOOK_AHEAD_MILLIS + 2 * Math.max(0, foremost - rungSinceMillis);
        return foremost + Math.min(lookAheadMillis, trusted);
    }

    /** How long it could play on with what is held; very long if it lacks nothing that is wanted. */
    long bufferedMillis(BitSet held, long lookAheadMillis) {
        long soonest = Integer.MAX_VALUE;
        long toMillis = toMillis(lookAheadMillis);
        for (int last : lastPieceByTrack.values()) {
            PlayingOrder order = times.playingOrder(times.trackOf(last));
            int end = order.firstRankFrom(toMillis + 1);
            int rank = order.rankOf(last);
            while (rank < end && held.get(order.pieceAt(rank))) {
                rank++;
            }
            soonest = rank < end ? Math.min(soonest, times.startMillis(order.pieceAt(rank))) : soonest;
        }
        return soonest - playhead.positionMillis();
    }

    long lastReadAt() {
        return lastReadAt;
    }
}
