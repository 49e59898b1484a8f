package dev.headwater.server.qos;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.Cmcd;
import dev.headwater.swarm.qos.Figure;
import dev.headwater.swarm.qos.Figures;
import dev.headwater.swarm.qos.Report;
import dev.headwater.swarm.qos.ViewerKind;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.TitleId;
import java.time.Clock;
import java.time.Duration;
import java.util.OptionalLong;
import java.util.Set;
import org.springframework.stereotype.Component;

/**
 * Derives reports for ordinary HTTP players, which send none, from the CMCD (CTA-5004) on their requests. Safe for many
 * threads.
 */
@Component
public final class PlainPlayers {

    /** Of a longer gap between two requests, the rest is assumed to be a pause and is not counted as watched. */
    private static final long MAX_REQUEST_GAP_MILLIS = 20_000;

    private static final Set<String> MEDIA_OBJECT_TYPES = Set.of("v", "av", "a");

    private final LiveViewings viewings;
    private final Clock clock;
    private final Cache<String, Player> players = Caffeine.newBuilder()
            .maximumSize(LiveViewings.MAX_VIEWINGS)
            .expireAfterAccess(Duration.ofMinutes(10))
            .executor(Runnable::run)
            .build();

    PlainPlayers(LiveViewings viewings, Clock clock) {
        this.viewings = viewings;
        this.clock = clock;
    }

    /** Counts a request. One without a CMCD session id is ignored, since its player cannot be told from others. */
    public void onRequest(TitleId title, Cmcd cmcd, long bytes) {
        cmcd.session().ifPresent(session -> {
            long now = clock.millis();
            Player player = players.get(title + "/" + session, key -> new Player(key, now));
            // Control characters are replaced: CMCD does not allow them, and PostgreSQL cannot store a NUL in text.
            viewings.accept(player.report(title, cmcd, bytes, now), session.replaceAll("\\p{Cc}", "?"));
        });
    }

    private static final class Player {

        private final Bytes id;
        private final long firstRequestMillis;
        private int requests;
        private long lastRequestMillis;
        private boolean wasSeenStarting;
        private boolean hasHadMedia;
        private boolean isPlaying;

        Player(String key, long now) {
            this.id = Bytes.adopt(Hashes.digest("SHA-256").digest(key.getBytes(UTF_8)))
                    .slice(0, Report.ID_BYTES);
            this.firstRequestMillis = now;
            this.lastRequestMillis = now;
        }

        synchronized Report report(TitleId title, Cmcd cmcd, long bytes, long now) {
            Cmcd.Experience experience = cmcd.experience();
            boolean isMedia = experience.objectType().isEmpty()
                    ? cmcd.bufferMillis().isPresent()
                    : MEDIA_OBJECT_TYPES.contains(experience.objectType());
            // A player can stall after its first segment, before any request has shown that it is playing.
            boolean hasStalled = experience.starved() && hasHadMedia;
            isPlaying |= hasStalled;
            boolean beginsToPlay = !isPlaying
                    && isMedia
                    && (!cmcd.starting() || cmcd.bufferMillis().orElse(0) > 0);
            OptionalLong startupMillis = experience.startupMillis().isEmpty() && beginsToPlay && wasSeenStarting
                    ? OptionalLong.of(now - firstRequestMillis)
                    : experience.startupMillis();
            int stalls = hasStalled ? 1 : 0;
            long playedMillis =
                    Math.max(0, Math.min(MAX_REQUEST_GAP_MILLIS, now - lastRequestMillis) - experience.starvedMillis());
            Figures figures = Figures.NONE
                    .plus(Figure.ORIGIN_BYTES, bytes)
                    .plus(Figure.WATCHED, isPlaying ? playedMillis : 0)
                    .plus(Figure.STALLS, stalls)
                    .plus(Figure.STALLED, experience.starvedMillis())
                    .plus(Figure.PARTS, isMedia ? 1 : 0)
                    .plus(Figure.LATE_PARTS, stalls);
            wasSeenStarting |= cmcd.starting();
            isPlaying |= beginsToPlay;
            hasHadMedia |= isMedia;
            lastRequestMillis = now;
            OptionalLong bounded = startupMillis.stream()
                    .map(millis -> Math.max(0, Math.min(millis, Report.LONGEST_STARTUP_MILLIS)))
                    .findFirst();
            return new Report(id, title, ViewerKind.PLAIN, requests++, false, bounded, null, figures);
        }
    }
}
