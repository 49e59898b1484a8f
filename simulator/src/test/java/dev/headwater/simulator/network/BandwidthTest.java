package dev.headwater.simulator.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class BandwidthTest {
    private final Agenda agenda = new Agenda();
    private final Bandwidth bandwidth = new Bandwidth(agenda);

    @Test
    void whatASlowReceiverLeavesGoesToTheOtherAndAllOfItWhenTheSlowOneEnds() {
        Pipe uplink = new Pipe(1000);
        Map<String, Long> ends = new HashMap<>();
        bandwidth.start(uplink, new Pipe(200), 200, () -> ends.put("slow", agenda.nowMillis()));
        bandwidth.start(uplink, new Pipe(Pipe.UNLIMITED), 1800, () -> ends.put("fast", agenda.nowMillis()));

        for (bandwidth.settle(); agenda.nextMoment() != Agenda.NEVER; bandwidth.settle()) {
            agenda.runNext();
        }

        assertThat(ends).isEqualTo(Map.of("slow", 1000L, "fast", 2000L));
    }

    @Property(seed = "1")
    void afterAnyChangesTheRatesAreThoseOfProgressiveFilling(@ForAll long seed) {
        Random random = new Random(seed);
        // Few different capacities, since ties are the hard case.
        List<Pipe> pipes = Stream.generate(() -> new Pipe(100 << random.nextInt(3)))
                .limit(16)
                .toList();
        Map<Flow, List<Pipe>> flows = new LinkedHashMap<>();
        Bandwidth shared = new Bandwidth(new Agenda());

        for (int step = 0; step < 120; step++) {
            if (random.nextInt(40) < flows.size()) {
                Flow ended = List.copyOf(flows.keySet()).get(random.nextInt(flows.size()));
                flows.remove(ended);
                shared.stop(ended);
            } else {
                List<Pipe> path = List.of(pipes.get(random.nextInt(8)), pipes.get(8 + random.nextInt(8)));
                flows.put(shared.start(path.get(0), path.get(1), 1, () -> {}), path);
            }
            if (random.nextBoolean()) {
                shared.settle();
                fill(flows).forEach((flow, rate) -> assertThat(flow.rate()).isCloseTo(rate, withinPercentage(1e-4)));
            }
        }
    }

    /** The textbook way: all rates rise together, and those through a pipe that fills stop there. */
    private static Map<Flow, Double> fill(Map<Flow, List<Pipe>> flows) {
        Map<Flow, Double> rates = new HashMap<>();
        Map<Pipe, Double> left = new HashMap<>();
        Map<Pipe, List<Flow>> rising = new LinkedHashMap<>();
        flows.forEach((flow, path) -> path.forEach(pipe -> {
            left.put(pipe, pipe.capacity());
            rising.computeIfAbsent(pipe, none -> new ArrayList<>()).add(flow);
        }));
        ToDoubleFunction<Pipe> share = pipe -> left.get(pipe) / rising.get(pipe).size();
        while (!rising.isEmpty()) {
            Pipe tightest = Collections.min(rising.keySet(), Comparator.comparingDouble(share));
            double rate = share.applyAsDouble(tightest);
            for (Flow flow : List.copyOf(rising.get(tightest))) {
                rates.put(flow, rate);
                for (Pipe pipe : flows.get(flow)) {
                    left.merge(pipe, -rate, Double::sum);
                    rising.get(pipe).remove(flow);
                }
            }
            rising.values().removeIf(List::isEmpty);
        }
        return rates;
    }
}
