package dev.headwater.agent.session;

import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.TitleId;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * Which revision of a title each player is watching. An id can be deleted and published again with other content under
 * the same file names, and a player that holds the old playlist must not be given the new segments. A viewing begins
 * with the player's first read, and begins again when it reads that file from the start once more.
 *
 * <p>A tab has the same rule in {@code revision.js}. It cannot use this class, because it must judge the first fragment
 * before any Java code has been loaded.
 */
final class PlayerRevisions {
    private static final int MAX_VIEWINGS = 1024;

    /** A player may keep a playlist for this long without asking for it again. */
    private static final long KEPT_MILLIS = TimeUnit.HOURS.toMillis(1);

    private final LongSupplier clockMillis;

    /** The least recently used first. */
    private final Map<Player, Viewing> viewings = new LinkedHashMap<>(16, 0.75f, true);

    private record Viewing(String firstPath, String revision, long readAt) {}

    PlayerRevisions(LongSupplier clockMillis) {
        this.clockMillis = clockMillis;
    }

    /** Players with the same name count as one. */
    Player of(TitleId title, String name) {
        return new Player(this, title, name);
    }

    /** One player of one title. */
    record Player(PlayerRevisions all, TitleId title, String name) {
        /** Whether the file with that entity tag belongs to the player's viewing, or begins one. */
        boolean mayRead(String path, String etag, boolean isFromTheStart) {
            Viewing viewing = all.viewings.get(this);
            if (viewing == null
                    || all.clockMillis.getAsLong() - viewing.readAt() > KEPT_MILLIS
                    || (isFromTheStart && path.equals(viewing.firstPath()))) {
                begin(path, etag);
                return true;
            }
            boolean belongs =
                    Manifest.revisionIn(etag).map(viewing.revision()::equals).orElse(true);
            if (belongs) {
                begin(viewing.firstPath(), etag);
            }
            return belongs;
        }

        void begin(String path, String etag) {
            Manifest.revisionIn(etag)
                    .ifPresent(revision ->
                            all.viewings.put(this, new Viewing(path, revision, all.clockMillis.getAsLong())));
            if (all.viewings.size() > MAX_VIEWINGS) {
                all.viewings.remove(all.viewings.keySet().iterator().next());
            }
        }
    }
}
