package dev.headwater.swarm.engine.internal.playback;

import dev.headwater.swarm.title.PieceTimes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tells apart the players on one peer by where they read.
 *
 * <p>A read that fits no cursor is either a seek or another player, and which one cannot be known yet. So it gets a new
 * cursor, and the others are suspended: nothing more is fetched for them. A later read that continues from a suspended
 * cursor shows that its player is still there.
 */
final class PlayerCursors {
    private static final int MAX_CURSORS = 8;
    /**
     * Pieces are fetched ahead for one cursor at a time. Another takes over when its buffer is shorter by this much.
     */
    private static final long SWITCH_MARGIN_MILLIS = 10_000;

    private final PieceTimes times;
    /** The cursor that was read most recently comes first. */
    private final List<PlayerCursor> all = new ArrayList<>();

    private final Set<PlayerCursor> suspended = new HashSet<>();
    private PlayerCursor served;
    private long pastStalledMillis;

    PlayerCursors(PieceTimes times) {
        this.times = times;
        this.served = new PlayerCursor(times);
        all.add(served);
    }

    void advance(long elapsedMillis) {
        for (int index = 0; index < all.size(); index++) {
            all.get(index).advance(elapsedMillis);
        }
    }

    /** Finds the cursor of the player that reads the piece, and resumes it. Returns null if the read is a seek. */
    @Nullable
    PlayerCursor match(long now, int piece) {
        List.copyOf(all).stream()
                .filter(cursor -> !cursor.equals(served) && now - cursor.lastReadAt() > PlaybackDemand.IDLE_MILLIS)
                .forEach(this::remove);
        PlayerCursor found = all.stream()
                .filter(cursor -> cursor.isContinuedBy(piece))
                .findFirst()
                .or(() -> active().filter(cursor -> cursor.covers(piece)).findFirst())
                .orElse(null);
        if (found != null) {
            suspended.remove(found);
            all.remove(found);
            all.add(0, found);
        }
        return found;
    }

    PlayerCursor addAfterSeek() {
        if (all.size() == MAX_CURSORS) {
            remove(all.get(MAX_CURSORS - 1));
        }
        suspended.addAll(all);
        served = new PlayerCursor(times);
        all.add(0, served);
        return served;
    }

    /** Chooses the cursor to fetch ahead for, and returns whether that has changed. */
    boolean serveShortestBuffer(ToLongFunction<PlayerCursor> bufferedMillis) {
        PlayerCursor before = served;
        if (all.size() - suspended.size() > 1) {
            served = active().min(Comparator.comparingLong(cursor ->
                            bufferedMillis.applyAsLong(cursor) - (cursor.equals(before) ? SWITCH_MARGIN_MILLIS : 0)))
                    .orElseThrow();
        }
        return !served.equals(before);
    }

    /** The cursor for which pieces are being fetched ahead. */
    PlayerCursor served() {
        return served;
    }

    List<PlayerCursor> all() {
        return all;
    }

    /** Whether an active player other than the served one has yet to play the piece. */
    boolean isForAnother(int piece) {
        return active().anyMatch(cursor -> !cursor.equals(served) && cursor.hasAhead(piece));
    }

    long stalledMillis() {
        return pastStalledMillis
                + all.stream()
                        .mapToLong(cursor -> cursor.playhead().stalledMillis())
                        .sum();
    }

    private Stream<PlayerCursor> active() {
        return all.stream().filter(cursor -> !suspended.contains(cursor));
    }

    private void remove(PlayerCursor cursor) {
        all.remove(cursor);
        suspended.remove(cursor);
        pastStalledMillis += cursor.playhead().stalledMillis();
    }
}
