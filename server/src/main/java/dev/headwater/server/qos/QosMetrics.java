package dev.headwater.server.qos;

import static java.util.Objects.requireNonNull;

import dev.headwater.swarm.engine.Mode;
import dev.headwater.swarm.qos.Figure;
import dev.headwater.swarm.qos.Figures;
import dev.headwater.swarm.qos.ViewerKind;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.time.Clock;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/**
 * The Prometheus metrics of viewings. Every series is registered at start with the value zero, because a rate over a
 * new series would miss its first increment.
 */
@Component
final class QosMetrics {

    private static final double[] SECONDS_BUCKETS = {0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 5, 10, 20, 60};
    private static final double[] RATIO_BUCKETS = {0.5, 0.8, 0.9, 0.95, 0.99, 0.999, 1};

    private final MeterRegistry registry;
    private final TitleMetrics titles;
    private final LinkMetrics links;
    private final Map<ViewerKind, KindMeters> kinds = new EnumMap<>(ViewerKind.class);
    private final Map<LiveViewings.Outcome, Counter> reports = new EnumMap<>(LiveViewings.Outcome.class);
    private final Map<Figure, LongAdder> totals = new EnumMap<>(Figure.class);
    private volatile Census census = Census.of(List.of());

    QosMetrics(MeterRegistry registry, Clock clock) {
        this.registry = registry;
        this.links = new LinkMetrics(registry);
        this.titles = new TitleMetrics(registry, clock);
        Stream.of(Figure.values()).forEach(figure -> totals.put(figure, new LongAdder()));
        Stream.of(ViewerKind.values()).forEach(kind -> kinds.put(kind, new KindMeters(kind)));
        for (LiveViewings.Outcome outcome : LiveViewings.Outcome.values()) {
            reports.put(
                    outcome,
                    Counter.builder("headwater.viewer.reports")
                            .description("Reports and requests with CMCD, by what became of them")
                            .tag("outcome", outcome.name().toLowerCase(Locale.ROOT))
                            .register(registry));
        }
        for (Mode mode : Mode.values()) {
            Gauge.builder("headwater.viewer.modes", () -> census.inMode(mode))
                    .description("Peers that are being watched through, by SMPR's mode")
                    .tag("mode", mode.label())
                    .register(registry);
        }
    }

    void onReport(LiveViewings.Outcome outcome) {
        requireNonNull(reports.get(outcome)).increment();
    }

    void onDelta(Viewing delta, boolean isFirst) {
        KindMeters kind = requireNonNull(kinds.get(delta.kind()));
        kind.begun.increment(isFirst ? 1 : 0);
        delta.startupMillis().ifPresent(millis -> kind.startup.record(millis / 1000.0));
        kind.counters.forEach((figure, counter) -> {
            long amount = delta.figures().get(figure);
            counter.increment(figure == Figure.WATCHED || figure == Figure.STALLED ? amount / 1000.0 : (double) amount);
            requireNonNull(totals.get(figure)).add(amount);
        });
        titles.onDelta(delta);
    }

    LinkMetrics links() {
        return links;
    }

    void onEnded(Viewing total) {
        KindMeters kind = requireNonNull(kinds.get(total.kind()));
        total.figures().continuity().ifPresent(continuity -> {
            kind.continuity.record(continuity);
            kind.stalled.record(total.figures().get(Figure.STALLED) / 1000.0);
        });
    }

    void updateGauges(Census latest) {
        census = latest;
        titles.updateGauges(latest);
    }

    /** The sums of all reports since the server started. */
    Figures totals() {
        return Figures.of(figure -> requireNonNull(totals.get(figure)).sum());
    }

    private static Counter.Builder counterOf(Figure figure) {
        return switch (figure) {
            case WATCHED -> counter("watched.seconds", "Time that viewers have played");
            case STALLED -> counter("stalled.seconds", "Time that viewers have stalled, start-up and seeks aside");
            case STALLS -> counter("stalls", "Times that playback ran dry");
            case PARTS -> counter("parts", "Pieces or segments that players have needed");
            case LATE_PARTS -> counter("late.parts", "Pieces or segments that came after they were due");
            case ORIGIN_BYTES, PEER_BYTES ->
                counter("received.bytes", "Media that viewers have got").tag("source", figure.key());
            case UPLOADED_BYTES -> counter("uploaded.bytes", "Media that viewers have sent to their peers");
            case QUERIES_SENT -> counter("cpa.queries.sent", "CPA queries sent or forwarded");
            case QUERIES_ANSWERED -> counter("cpa.queries.answered", "CPA queries answered");
            case MISSING_REQUESTS -> counter("missing.requests", "Missing-piece requests");
            case MISSING_PIECES -> answers("piece");
            case MISSING_REFERRALS -> answers("referral");
            case MISSING_WAITS -> answers("wait");
        };
    }

    private static Counter.Builder answers(String answer) {
        return counter("missing.answers", "Answers to missing-piece requests").tag("answer", answer);
    }

    private static Counter.Builder counter(String name, String description) {
        return Counter.builder("headwater.viewer." + name).description(description);
    }

    private final class KindMeters {

        final Map<Figure, Counter> counters = new EnumMap<>(Figure.class);
        final Counter begun;
        final DistributionSummary startup;
        final DistributionSummary stalled;
        final DistributionSummary continuity;

        KindMeters(ViewerKind kind) {
            Tags tags = Tags.of("kind", kind.label());
            for (Figure figure : Figure.values()) {
                counters.put(figure, counterOf(figure).tags(tags).register(registry));
            }
            Gauge.builder("headwater.viewers", () -> census.ofKind(kind))
                    .description("Viewings that go on")
                    .tags(tags)
                    .register(registry);
            begun = Counter.builder("headwater.viewings.begun")
                    .description("Viewings that have begun")
                    .tags(tags)
                    .register(registry);
            startup = histogram("startup.seconds", "From a viewer's first request to playback", tags, SECONDS_BUCKETS);
            stalled = histogram("stalled.seconds", "All the stalls of a viewing that has ended", tags, SECONDS_BUCKETS);
            continuity = histogram(
                    "continuity.ratio", "The share in time, of a viewing that has ended", tags, RATIO_BUCKETS);
        }

        private DistributionSummary histogram(String name, String description, Tags tags, double[] buckets) {
            return DistributionSummary.builder("headwater.viewing." + name)
                    .description(description)
                    .tags(tags)
                    .serviceLevelObjectives(buckets)
                    .register(registry);
        }
    }
}
