package dev.headwater.server.qos;

import dev.headwater.server.ServerSettings;
import dev.headwater.swarm.qos.Figures;
import dev.headwater.swarm.qos.Report;
import dev.headwater.swarm.qos.ViewerKind;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/**
 * The viewings that have been heard of lately. Anybody can send a report, so each is cut down to what can have happened
 * since the one before, and no more is held than has room. Safe for many threads.
 */
@Component
public final class LiveViewings {

    static final int MAX_VIEWINGS = 200_000;
    /** A player with a full buffer, or one that is paused, may be silent for this long and not have left. */
    private static final long LEAST_SILENCE_MILLIS = 60_000;
    /** Two reports can be on their way for different times. */
    private static final long SLACK_MILLIS = 5_000;

    private final Map<UUID, Entry> live = new ConcurrentHashMap<>();
    private final QosMetrics metrics;
    private final Backlog backlog;
    private final Clock clock;
    private final long intervalMillis;

    /** What became of a report. */
    public enum Outcome {
        ACCEPTED,
        /** It has been counted already, or a later one has. */
        REPEATED,
        INVALID,
        NO_ROOM
    }

    /** @param slackMillis how much more time than has passed its reports may still claim */
    private record Entry(Viewing sum, int sequence, long slackMillis, boolean hasEnded) {}

    LiveViewings(QosMetrics metrics, Backlog backlog, ServerSettings settings, Clock clock) {
        this.metrics = metrics;
        this.backlog = backlog;
        this.clock = clock;
        this.intervalMillis = settings.qos().reportInterval().toMillis();
    }

    /** The title must be a published one. */
    public Outcome accept(Report report) {
        return accept(report, "");
    }

    public void onInvalidReport() {
        metrics.onReport(Outcome.INVALID);
    }

    Outcome accept(Report report, String session) {
        Instant now = clock.instant();
        Viewing told = Viewing.of(report, session, now);
        Outcome[] outcome = {Outcome.NO_ROOM};
        live.compute(told.id(), (id, known) -> {
            outcome[0] = judge(report, known);
            return outcome[0] == Outcome.ACCEPTED ? add(report, told, known) : known;
        });
        metrics.onReport(outcome[0]);
        return outcome[0];
    }

    private Outcome judge(Report report, @Nullable Entry known) {
        if (known == null) {
            return live.size() < MAX_VIEWINGS ? Outcome.ACCEPTED : Outcome.NO_ROOM;
        }
        if (!known.sum().title().equals(report.title()) || known.sum().kind() != report.kind()) {
            return Outcome.INVALID;
        }
        boolean isNumbered = report.kind() != ViewerKind.PLAIN;
        return isNumbered && (known.hasEnded() || report.sequence() <= known.sequence())
                ? Outcome.REPEATED
                : Outcome.ACCEPTED;
    }

    private Entry add(Report report, Viewing told, @Nullable Entry known) {
        long allowedMillis = known == null
                ? silenceMillis()
                : known.slackMillis()
                        + Math.max(
                                0,
                                Duration.between(known.sum().lastSeenAt(), told.lastSeenAt())
                                        .toMillis());
        Figures believed = report.figures().believableIn(allowedMillis);
        boolean hasStarted = known != null && known.sum().startupMillis().isPresent();
        Viewing news = told.with(hasStarted ? OptionalLong.empty() : told.startupMillis(), believed);
        metrics.onNews(news, known == null && report.sequence() == 0);
        backlog.add(news);
        Viewing sum = known == null ? news : known.sum().followedBy(news);
        if (report.isLast()) {
            metrics.onEnded(sum);
        }
        return new Entry(
                sum,
                report.sequence(),
                Math.min(SLACK_MILLIS, allowedMillis - believed.leastMillis()),
                report.isLast());
    }

    /** Ends the viewings that have fallen silent, and gives those that are being watched. */
    List<Viewing> sweep() {
        Instant now = clock.instant();
        List<Viewing> watching = new ArrayList<>();
        live.forEach((id, entry) -> {
            long silentMillis = Duration.between(entry.sum().lastSeenAt(), now).toMillis();
            if (silentMillis > silenceMillis()) {
                if (live.remove(id, entry) && !entry.hasEnded()) {
                    metrics.onEnded(entry.sum());
                }
            } else if (!entry.hasEnded()) {
                watching.add(entry.sum());
            }
        });
        return watching;
    }

    private long silenceMillis() {
        return Math.max(LEAST_SILENCE_MILLIS, 3 * intervalMillis);
    }
}
