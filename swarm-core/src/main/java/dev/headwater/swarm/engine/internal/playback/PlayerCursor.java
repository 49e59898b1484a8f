package dev.headwater.swarm.engine.internal.playback;

import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.title.PlayingOrder;
import java.util.BitSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** One player's place in the title: its playhead, and the last piece that it read on each track that it uses. */
final class PlayerCursor {
    /** A track whose reads have fallen this far behind another track's is taken to have been turned off. */
    private static final long ABANDONED_MILLIS = 15_000;
    /** Within this time after a seek, the player has read every track that it still uses at the new position. */
    private static final long SETTLING_MILLIS = 2_000;
    /** How far ahead a newly chosen rendition is fetched at first, since the player may soon switch again. */
    private static final long FIRST_LOOK_AHEAD_MILLIS = 10_000;

    private final Playhead playhead;

    private final PlayerDetector detector = new PlayerDetector();
    private final PieceTimes times;
    private final Map<Integer, Integer> lastPieceByTrack = new TreeMap<>();
    private long firstReadAt = Outbox.NEVER;
    private long lastReadAt;
    private long uncertaintyMillis;
    /** The position at which the player last switched rendition, or -1 if it reads no bit-rate ladder. */
    private long renditionSinceMillis = -1;

    /** How a read changed the set of tracks in use. */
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

    void advance(long elapsedMillis) {
        detector.advance(elapsedMillis, playhead.isBlocked());
        playhead.advance(elapsedMillis);
    }

    /** Whether this reader is waiting for a piece, and is not known to be a player. */
    boolean isImpatient() {
        return playhead.isBlocked() && !detector.isPlayer();
    }

    /**
     * How far the real playhead may be ahead of the inferred one. After a seek, a player reads the whole segment and
     * may begin anywhere in it.
     */
    long uncertaintyMillis() {
        return uncertaintyMillis;
    }

    boolean isCopying() {
        return detector.isCopying(playhead.requestedUpToMillis() - playhead.positionMillis());
    }

    boolean covers(int piece) {
        return playhead.covers(times.startMillis(piece), times.endMillis(piece));
    }

    /** Whether a read of the piece continues from this player's last reads. */
    boolean isContinuedBy(int piece) {
        return covers(piece) && times.endMillis(piece) + Playhead.SEEK_GAP_MILLIS >= fromMillis();
    }

    /**
     * The player has ended all its requests, and opens one for the piece. If it has read beyond that piece before and
     * cannot have played it yet, it has skipped forward to there and dropped its buffer, as ffmpeg and VLC do.
     */
    void onOnlyRequest(int piece) {
        Integer last = lastPieceByTrack.get(times.trackOf(piece));
        long startMillis = times.startMillis(piece);
        if (last != null && startMillis < times.startMillis(last) && startMillis > playhead.positionMillis()) {
            playhead.correctTo(startMillis);
        }
    }

    /** Records that this player reads the piece. */
    Change onRead(long now, int piece, boolean reportsBuffer) {
        int track = times.trackOf(piece);
        long startMillis = times.startMillis(piece);
        if (firstReadAt == Outbox.NEVER && startMillis > 0) {
            uncertaintyMillis = times.endMillis(piece) - startMillis;
        }
        uncertaintyMillis = reportsBuffer ? 0 : uncertaintyMillis;
        firstReadAt = Math.min(firstReadAt, now);
        lastReadAt = now;
        playhead.onRequest(startMillis, times.endMillis(piece));
        detector.onRead(startMillis, startMillis - playhead.positionMillis(), reportsBuffer);
        boolean added = lastPieceByTrack.put(track, piece) == null;
        boolean switched = added
                && lastPieceByTrack.keySet().removeIf(other -> times.ladders().areAlternatives(track, other));
        if (added && times.ladders().hasAlternatives(track)) {
            renditionSinceMillis = startMillis;
        }
        // A long piece of audio or subtitles can start well before the seek's target, and may have been read first. The
        // track that starts later is the better guide to the position.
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

    /**
     * Whether the player has yet to play the piece. That is false for a piece before its last read on that track, and
     * for a track that it does not use.
     */
    boolean hasAhead(int piece) {
        Integer last = lastPieceByTrack.get(times.trackOf(piece));
        return last != null && times.startMillis(piece) >= times.startMillis(last);
    }

    /** The position of the last read on the track that is furthest behind. */
    long fromMillis() {
        return lastPieceByTrack.values().stream()
                .mapToLong(times::startMillis)
                .min()
                .orElse(0);
    }

    /**
     * The position up to which its tracks are wanted. The longer that the player has stayed on one rendition, the
     * further ahead that rendition is fetched.
     */
    long toMillis(long lookAheadMillis) {
        long furthest = lastPieceByTrack.values().stream()
                .mapToLong(times::startMillis)
                .max()
                .orElse(0);
        long aheadMillis = renditionSinceMillis < 0
                ? lookAheadMillis
                : FIRST_LOOK_AHEAD_MILLIS + 2 * Math.max(0, furthest - renditionSinceMillis);
        return furthest + Math.min(lookAheadMillis, aheadMillis);
    }

    /** How long the player could continue on the pieces held. It is very long if no wanted piece is missing. */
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
