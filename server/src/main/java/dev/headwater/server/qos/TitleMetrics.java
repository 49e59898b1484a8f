package dev.headwater.server.qos;

import dev.headwater.swarm.qos.Figure;
import dev.headwater.swarm.qos.Figures;
import dev.headwater.swarm.title.TitleId;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The metrics that have a title label. To bound their cardinality, only 50 titles at a time have series of their own,
 * and the rest share one set. A title keeps its series for as long as it is watched, since replacing them would break
 * rates over them.
 */
final class TitleMetrics {

    static final int MAX_TITLES = 50;
    /** The label of the shared series. No title can have this id. */
    static final String OTHERS = "(others)";
    /** How long an idle title keeps its series, so that Prometheus can scrape their final values. */
    private static final Duration IDLE_RETENTION = Duration.ofMinutes(5);

    private final MeterRegistry registry;
    private final Clock clock;
    private final Map<TitleId, Series> seriesByTitle = new HashMap<>();
    private final Series others;

    TitleMetrics(MeterRegistry registry, Clock clock) {
        this.registry = registry;
        this.clock = clock;
        this.others = new Series(OTHERS);
    }

    synchronized void onDelta(Viewing delta) {
        Series series = seriesByTitle.size() < MAX_TITLES
                ? seriesByTitle.computeIfAbsent(delta.title(), title -> new Series(title.value()))
                : seriesByTitle.getOrDefault(delta.title(), others);
        series.lastReportAt = clock.instant();
        series.fromOrigin.increment((double) delta.figures().get(Figure.ORIGIN_BYTES));
        series.fromPeers.increment((double) delta.figures().get(Figure.PEER_BYTES));
        series.stalled.increment(delta.figures().get(Figure.STALLED) / 1000.0);
    }

    synchronized void updateGauges(Census census) {
        seriesByTitle.entrySet().removeIf(entry -> {
            Series series = entry.getValue();
            series.current = census.titles().getOrDefault(entry.getKey(), Census.OfTitle.NOBODY);
            boolean isExpired = series.current.viewers() == 0
                    && series.lastReportAt.plus(IDLE_RETENTION).isBefore(clock.instant());
            if (isExpired) {
                series.meters.forEach(registry::remove);
            }
            return isExpired;
        });
        int counted = seriesByTitle.values().stream()
                .mapToInt(series -> series.current.viewers())
                .sum();
        others.current = new Census.OfTitle(census.viewers() - counted, 0, Figures.NONE);
    }

    private final class Series {

        final List<Meter> meters = new ArrayList<>();
        final Counter fromOrigin;
        final Counter fromPeers;
        final Counter stalled;
        volatile Census.OfTitle current = Census.OfTitle.NOBODY;
        Instant lastReportAt = clock.instant();

        Series(String title) {
            Tags tags = Tags.of("title", title);
            String received = "Media that a title's viewers have got";
            fromOrigin = counter("received.bytes", received, tags.and("source", "origin"));
            fromPeers = counter("received.bytes", received, tags.and("source", "peers"));
            stalled = counter("stalled.seconds", "Time that a title's viewers have stalled", tags);
            meters.add(Gauge.builder("headwater.title.viewers", () -> current.viewers())
                    .description("A title's viewings that go on")
                    .tags(tags)
                    .register(registry));
            meters.add(Gauge.builder("headwater.title.estimated.peers", () -> current.estimatedPeers())
                    .description("The median of the peers' estimates of their swarm's size")
                    .tags(tags)
                    .register(registry));
        }

        private Counter counter(String name, String description, Tags tags) {
            Counter counter = Counter.builder("headwater.title." + name)
                    .description(description)
                    .tags(tags)
                    .register(registry);
            meters.add(counter);
            return counter;
        }
    }
}
