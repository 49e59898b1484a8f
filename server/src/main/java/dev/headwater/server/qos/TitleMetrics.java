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
 * The series that name a title. Only so many titles have their own at a time, and the rest share one set, so that a
 * large catalog cannot swamp Prometheus. A title keeps its series while it is watched, or rates over them would break.
 */
final class TitleMetrics {

    static final int MAX_TITLES = 50;
    /** No title can have this id. */
    static final String OTHERS = "(others)";
    /** Long enough for the last of its counts to be scraped. */
    private static final Duration KEPT = Duration.ofMinutes(5);

    private final MeterRegistry registry;
    private final Clock clock;
    private final Map<TitleId, Series> named = new HashMap<>();
    private final Series others;

    TitleMetrics(MeterRegistry registry, Clock clock) {
        this.registry = registry;
        this.clock = clock;
        this.others = new Series(OTHERS);
    }

    synchronized void onNews(Viewing news) {
        Series series = named.size() < MAX_TITLES
                ? named.computeIfAbsent(news.title(), title -> new Series(title.value()))
                : named.getOrDefault(news.title(), others);
        series.heardAt = clock.instant();
        series.fromOrigin.increment((double) news.figures().get(Figure.ORIGIN_BYTES));
        series.fromPeers.increment((double) news.figures().get(Figure.PEER_BYTES));
        series.stalled.increment(news.figures().get(Figure.STALLED) / 1000.0);
    }

    synchronized void show(Census census) {
        named.entrySet().removeIf(entry -> {
            Series series = entry.getValue();
            series.now = census.titles().getOrDefault(entry.getKey(), Census.OfTitle.NOBODY);
            boolean isOver =
                    series.now.viewers() == 0 && series.heardAt.plus(KEPT).isBefore(clock.instant());
            if (isOver) {
                series.all.forEach(registry::remove);
            }
            return isOver;
        });
        int counted =
                named.values().stream().mapToInt(series -> series.now.viewers()).sum();
        others.now = new Census.OfTitle(census.viewers() - counted, 0, Figures.NONE);
    }

    private final class Series {

        final List<Meter> all = new ArrayList<>();
        final Counter fromOrigin;
        final Counter fromPeers;
        final Counter stalled;
        volatile Census.OfTitle now = Census.OfTitle.NOBODY;
        Instant heardAt = clock.instant();

        Series(String title) {
            Tags tags = Tags.of("title", title);
            String received = "Media that a title's viewers have got";
            fromOrigin = counter("received.bytes", received, tags.and("source", "origin"));
            fromPeers = counter("received.bytes", received, tags.and("source", "peers"));
            stalled = counter("stalled.seconds", "Time that a title's viewers have stalled", tags);
            all.add(Gauge.builder("headwater.title.viewers", () -> now.viewers())
                    .description("A title's viewings that go on")
                    .tags(tags)
                    .register(registry));
            all.add(Gauge.builder("headwater.title.estimated.peers", () -> now.estimatedPeers())
                    .description("The median of the peers' estimates of their swarm's size")
                    .tags(tags)
                    .register(registry));
        }

        private Counter counter(String name, String description, Tags tags) {
            Counter counter = Counter.builder("headwater.title." + name)
                    .description(description)
                    .tags(tags)
                    .register(registry);
            all.add(counter);
            return counter;
        }
    }
}
