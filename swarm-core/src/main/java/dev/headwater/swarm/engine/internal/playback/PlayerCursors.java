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
 * Tells the players on one peer apart by where they read. A read that fits nobody is a seek or another player, and
 * which cannot be known yet. So it gets a new seat, and the others are vacated: nothing more is fetched for them. A
 * read that carries on from a vacated seat shows that its player is still there.
 */
final class PlayerCursors {
    private static final int MOST = 8;
    /** The pieces are fetched for one seat at a time. It gives way to one whose buffer is shorter by this much. */
    private static final long TURN_MILLIS = 10_000;

    private final PieceTimes times;
    /** The one that was read last comes first. */
    private final List<PlayerCursor> all = new ArrayList<>();

    private final Set<PlayerCursor> vacated = new HashSet<>();
    private PlayerCursor served;
    private long pastStalledMillis;

    PlayerCursors(PieceTimes times) {
        this.times = times;
        this.served = new PlayerCursor(times);
        all.add(served);
    }

    void advance(long elapsedMillis) {
        for (int index = 0; index < all.size(); index++) {
            all.get(index).playhead().advance(elapsedMillis);
        }
    }

    /** The seat of whoever reads the piece, or null if that is a seek. */
    @Nullable
    PlayerCursor takenBy(long now, int piece) {
        List.copyOf(all).stream()
                .filter(cursor -> !cursor.equals(served) && now - cursor.lastReadAt() > PlaybackDemand.IDLE_MILLIS)
                .forEach(this::remove);
        PlayerCursor found = all.stream()
                .filter(cursor -> cursor.isContinuedBy(piece))
                .findFirst()
                .or(() -> occupied().filter(cursor -> cursor.covers(piece)).findFirst())
                .orElse(null);
        if (found != null) {
            vacated.remove(found);
            all.remove(found);
            all.add(0, found);
        }
        return found;
    }

    PlayerCursor addAfterSeek() {
        if (all.size() == MOST) {
            remove(all.get(MOST - 1));
        }
        vacated.addAll(all);
        served = new PlayerCursor(times);
        all.add(0, served);
        return served;
    }

    /** Returns whether that is another one than before. */
    boolean serveTheNeediest(ToLongFunction<PlayerCursor> bufferedMillis) {
        PlayerCursor before = served;
        if (all.size() - vacated.size() > 1) {
            served = occupied()
                    .min(Comparator.comparingLong(
                            cursor -> bufferedMillis.applyAsLong(cursor) - (cursor.equals(before) ? TURN_MILLIS : 0)))
                    .orElseThrow();
        }
        return !served.equals(before);
    }

    /** The one that pieces are fetched ahead for. */
    PlayerCursor served() {
        return served;
    }

    List<PlayerCursor> all() {
        return all;
    }

    /** Whether a player that is waiting for its turn will play the piece. */
    boolean isForAnother(int piece) {
        return occupied().anyMatch(cursor -> !cursor.equals(served) && cursor.hasAhead(piece));
    }

    long stalledMillis() {
        return pastStalledMillis
                + all.stream()
                        .mapToLong(cursor -> cursor.playhead().stalledMillis())
                        .sum();
    }

    private Stream<PlayerCursor> occupied() {
        return all.stream().filter(cursor -> !vacated.contains(cursor));
    }

    private void remove(PlayerCursor cursor) {
        all.remove(cursor);
        vacated.remove(cursor);
        pastStalledMillis += cursor.playhead().stalledMillis();
    }
}
