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
 * The table of active viewing sessions, which validates, deduplicates and sums their reports. Anybody can send a
 * report, so each is capped at what could have happened since the previous one, and the table has a fixed maximum size.
 * Safe for many threads.
 */
@Component
public final class LiveViewings {

    static final int MAX_VIEWINGS = 200_000;
    /** A player with a full buffer, or one that is paused, may send nothing for this long without having left. */
    private static final long MIN_IDLE_TIMEOUT_MILLIS = 60_000;
    /** Network delay varies, so two reports can arrive closer together than they were sent. */
    private static final long SLACK_MILLIS = 5_000;

    private final Map<UUID, Entry> live = new ConcurrentHashMap<>();
    private final QosMetrics metrics;
    private final Backlog backlog;
    private final Clock clock;
    private final long intervalMillis;

    /** What became of a report. */
    public enum Outcome {
        ACCEPTED,
        /** This report, or a later one of its viewing, has been counted already. */
        REPEATED,
        INVALID,
        NO_ROOM
    }

    /** @param slackMillis how much playback time the next report may claim beyond the time that has really passed */
    private record Entry(Viewing sum, int sequence, long slackMillis, boolean hasEnded) {}

    LiveViewings(QosMetrics metrics, Backlog backlog, ServerSettings settings, Clock clock) {
        this.metrics = metrics;
        this.backlog = backlog;
        this.clock = clock;
        this.intervalMillis = settings.qos().reportInterval().toMillis();
    }

    /** Counts a report. The caller must have checked that its title is published. */
    public Outcome accept(Report report) {
        return accept(report, "");
    }

    public void onInvalidReport() {
        metrics.onReport(Outcome.INVALID);
    }

    Outcome accept(Report report, String session) {
        Instant now = clock.instant();
        Viewing reported = Viewing.of(report, session, now);
        Outcome[] outcome = {Outcome.NO_ROOM};
        live.compute(reported.id(), (id, known) -> {
            outcome[0] = classify(report, known);
            return outcome[0] == Outcome.ACCEPTED ? add(report, reported, known) : known;
        });
        metrics.onReport(outcome[0]);
        return outcome[0];
    }

    private Outcome classify(Report report, @Nullable Entry known) {
        if (known == null) {
            return live.size() < MAX_VIEWINGS ? Outcome.ACCEPTED : Outcome.NO_ROOM;
        }
        if (!known.sum().title().equals(report.title()) || known.sum().kind() != report.kind()) {
            return Outcome.INVALID;
        }
        boolean hasSequenceNumbers = report.kind() != ViewerKind.PLAIN;
        return hasSequenceNumbers && (known.hasEnded() || report.sequence() <= known.sequence())
                ? Outcome.REPEATED
                : Outcome.ACCEPTED;
    }

    private Entry add(Report report, Viewing reported, @Nullable Entry known) {
        long allowedMillis = known == null
                ? idleTimeoutMillis()
                : known.slackMillis()
                        + Math.max(
                                0,
                                Duration.between(known.sum().lastSeenAt(), reported.lastSeenAt())
                                        .toMillis());
        Figures plausible = report.figures().believableIn(allowedMillis);
        boolean hasStarted = known != null && known.sum().startupMillis().isPresent();
        Viewing delta = reported.with(hasStarted ? OptionalLong.empty() : reported.startupMillis(), plausible);
        metrics.onDelta(delta, known == null && report.sequence() == 0);
        metrics.links().add(report.links().believable());
        backlog.add(delta);
        Viewing sum = known == null ? delta : known.sum().followedBy(delta);
        if (report.isLast()) {
            metrics.onEnded(sum);
        }
        return new Entry(
                sum,
                report.sequence(),
                Math.min(SLACK_MILLIS, allowedMillis - plausible.leastMillis()),
                report.isLast());
    }

    /** Ends the viewings that have timed out, and returns those that are still active. */
    List<Viewing> sweep() {
        Instant now = clock.instant();
        List<Viewing> watching = new ArrayList<>();
        live.forEach((id, entry) -> {
            long idleMillis = Duration.between(entry.sum().lastSeenAt(), now).toMillis();
            if (idleMillis > idleTimeoutMillis()) {
                if (live.remove(id, entry) && !entry.hasEnded()) {
                    metrics.onEnded(entry.sum());
                }
            } else if (!entry.hasEnded()) {
                watching.add(entry.sum());
            }
        });
        return watching;
    }

    private long idleTimeoutMillis() {
        return Math.max(MIN_IDLE_TIMEOUT_MILLIS, 3 * intervalMillis);
    }
}
