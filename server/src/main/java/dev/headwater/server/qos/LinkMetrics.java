package dev.headwater.server.qos;

import static java.util.Objects.requireNonNull;

import dev.headwater.swarm.qos.LinkCounts;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.util.concurrent.atomic.AtomicReference;

/**
 * The Prometheus metrics of the links that viewers have tried and made. Every series starts at zero, as in
 * {@link QosMetrics}.
 */
final class LinkMetrics {
    private final AtomicReference<LinkCounts> totals = new AtomicReference<>(LinkCounts.NONE);

    LinkMetrics(MeterRegistry registry) {
        for (LinkCounts.Kind kind : LinkCounts.KINDS) {
            Tags tags = Tags.of(
                    "nat", kind.nat().label(), "transport", kind.transport().label());
            FunctionCounter.builder("headwater.viewer.links.tried", totals, all ->
                            (double) requireNonNull(all.get()).get(kind).tried())
                    .description("Links to peers that viewers have tried, by their own kind of NAT")
                    .tags(tags)
                    .register(registry);
            FunctionCounter.builder("headwater.viewer.links.made", totals, all ->
                            (double) requireNonNull(all.get()).get(kind).made())
                    .description("Links to peers that have opened. Each end counts one")
                    .tags(tags)
                    .register(registry);
        }
    }

    void add(LinkCounts reported) {
        totals.accumulateAndGet(reported, LinkCounts::plus);
    }

    LinkCounts totals() {
        return requireNonNull(totals.get());
    }
}
