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

/** Makes reports for the players that send none, out of the CMCD of their requests. Safe for many threads. */
@Component
public final class PlainPlayers {

    /** A longer silence is taken for a pause. */
    private static final long LONGEST_GAP_MILLIS = 20_000;

    private static final Set<String> MEDIA = Set.of("v", "av", "a");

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

    /** A player without a session id cannot be told from the others, and is left out. */
    public void onRequest(TitleId title, Cmcd told, long bytes) {
        told.session().ifPresent(session -> {
            long now = clock.millis();
            Player player = players.get(title + "/" + session, key -> new Player(key, now));
            // PostgreSQL's text cannot hold a zero, and CMCD allows printable ASCII alone.
            viewings.accept(player.report(title, told, bytes, now), session.replaceAll("\\p{Cc}", "?"));
        });
    }

    private static final class Player {

        private final Bytes id;
        private final long cameAt;
        private int requests;
        private long askedAt;
        private boolean wasSeenStarting;
        private boolean hasHadMedia;
        private boolean isPlaying;

        Player(String key, long now) {
            this.id = Bytes.adopt(Hashes.digest("SHA-256").digest(key.getBytes(UTF_8)))
                    .slice(0, Report.ID_BYTES);
            this.cameAt = now;
            this.askedAt = now;
        }

        synchronized Report report(TitleId title, Cmcd told, long bytes, long now) {
            Cmcd.Experience experience = told.experience();
            boolean isMedia = experience.objectType().isEmpty()
                    ? told.bufferMillis().isPresent()
                    : MEDIA.contains(experience.objectType());
            // A player can run dry on its first segment, before any request has shown that it plays.
            boolean hasStalled = experience.starved() && hasHadMedia;
            isPlaying |= hasStalled;
            boolean beginsToPlay = !isPlaying
                    && isMedia
                    && (!told.starting() || told.bufferMillis().orElse(0) > 0);
            OptionalLong startupMillis = experience.startupMillis().isEmpty() && beginsToPlay && wasSeenStarting
                    ? OptionalLong.of(now - cameAt)
                    : experience.startupMillis();
            int stalls = hasStalled ? 1 : 0;
            long playedMillis = Math.max(0, Math.min(LONGEST_GAP_MILLIS, now - askedAt) - experience.starvedMillis());
            Figures figures = Figures.NONE
                    .plus(Figure.ORIGIN_BYTES, bytes)
                    .plus(Figure.WATCHED, isPlaying ? playedMillis : 0)
                    .plus(Figure.STALLS, stalls)
                    .plus(Figure.STALLED, experience.starvedMillis())
                    .plus(Figure.PARTS, isMedia ? 1 : 0)
                    .plus(Figure.LATE_PARTS, stalls);
            wasSeenStarting |= told.starting();
            isPlaying |= beginsToPlay;
            hasHadMedia |= isMedia;
            askedAt = now;
            OptionalLong bounded = startupMillis.stream()
                    .map(millis -> Math.max(0, Math.min(millis, Report.LONGEST_STARTUP_MILLIS)))
                    .findFirst();
            return new Report(id, title, ViewerKind.PLAIN, requests++, false, bounded, null, figures);
        }
    }
}
