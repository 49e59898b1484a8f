package dev.headwater.agent.session;

import dev.headwater.agent.internal.Clock;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.qos.Figure;
import dev.headwater.swarm.qos.Figures;
import dev.headwater.swarm.qos.Report;
import dev.headwater.swarm.qos.ViewerKind;
import dev.headwater.swarm.title.TitleId;
import java.security.SecureRandom;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Reports a title's viewings to the server. A viewing begins with a read, and ends after a minute in which nothing
 * plays.
 */
final class ViewingReporter {

    private static final long FIRST_REPORT_MILLIS = 2_000;
    private static final long ABANDONED_MILLIS = 60_000;
    private static final CompletableFuture<Void> DONE = CompletableFuture.completedFuture(null);

    private final TitleId title;
    private final ViewingMeter meter;
    private final Surroundings surroundings;
    private final Clock clock;
    private long intervalMillis = Report.DEFAULT_INTERVAL_MILLIS;
    private @Nullable Viewing viewing;
    private boolean closed;

    ViewingReporter(TitleId title, ViewingMeter meter, Surroundings surroundings, Clock clock) {
        this.clock = clock;
        this.title = title;
        this.meter = meter;
        this.surroundings = surroundings;
        this.closed = !surroundings.reports();
    }

    void onReading() {
        if (viewing == null && !closed) {
            viewing = new Viewing();
            meter.onViewingBegun();
            schedule(FIRST_REPORT_MILLIS);
        }
        if (viewing != null) {
            viewing.activeAt = clock.nowMillis();
        }
    }

    /** Completes when the server has been told, or cannot be. */
    CompletableFuture<?> close() {
        closed = true;
        Viewing ending = viewing;
        viewing = null;
        return ending == null ? DONE : send(ending, meter.take(), true);
    }

    private void schedule(long millis) {
        clock.schedule(millis, this::report);
    }

    private void report() {
        Viewing current = viewing;
        if (current == null) {
            return;
        }
        long now = clock.nowMillis();
        ViewingMeter.Reading reading = meter.take();
        if (reading.figures().get(Figure.WATCHED) + reading.figures().get(Figure.STALLED) > 0) {
            current.activeAt = now;
        }
        if (now - current.activeAt >= ABANDONED_MILLIS) {
            viewing = null;
            send(current, reading, true);
        } else {
            send(current, reading, false).thenRun(() -> schedule(intervalMillis));
        }
    }

    /** If a report fails, its figures are added to the next one. */
    private CompletableFuture<?> send(Viewing of, ViewingMeter.Reading reading, boolean isLast) {
        of.unsent = of.unsent.plus(reading.figures());
        of.startupMillis = of.startupMillis.isPresent() ? of.startupMillis : reading.startupMillis();
        Report report = new Report(
                of.id,
                title,
                ViewerKind.AGENT,
                of.sequence++,
                isLast,
                of.startupMillis,
                reading.swarm(),
                of.unsent,
                reading.links());
        of.unsent = Figures.NONE;
        of.startupMillis = OptionalLong.empty();
        return surroundings.origin().report(report).handle((interval, failure) -> {
            if (failure != null) {
                of.unsent = of.unsent.plus(report.figures());
                meter.add(report.links());
                of.startupMillis = report.startupMillis();
            } else if (interval.matches("\\d{1,9}")) {
                intervalMillis = Math.max(
                        Report.LEAST_INTERVAL_MILLIS,
                        Math.min(Report.GREATEST_INTERVAL_MILLIS, Long.parseLong(interval)));
            }
            return null;
        });
    }

    private static final class Viewing {

        private static final SecureRandom RANDOM = new SecureRandom();

        final Bytes id;
        int sequence;
        long activeAt;
        Figures unsent = Figures.NONE;
        OptionalLong startupMillis = OptionalLong.empty();

        Viewing() {
            byte[] random = new byte[Report.ID_BYTES];
            RANDOM.nextBytes(random);
            id = Bytes.adopt(random);
        }
    }
}
