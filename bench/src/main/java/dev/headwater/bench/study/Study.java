package dev.headwater.bench.study;

import dev.headwater.simulator.experiment.Experiment;
import dev.headwater.simulator.experiment.Point;
import dev.headwater.simulator.experiment.Results;
import dev.headwater.simulator.experiment.Sweep;
import dev.headwater.simulator.result.Run;
import dev.headwater.simulator.scenario.Draft;
import dev.headwater.simulator.scenario.Scenarios;
import dev.headwater.swarm.policy.Policy;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Experiments that belong together. */
public interface Study {
    void run(Findings findings) throws InterruptedException;

    /**
     * Runs a built-in scenario on every core, with seeds from 1.
     *
     * @param keys as for {@code --set}, apart by spaces; the one with several values, if any, is swept
     */
    static Results simulate(String scenario, List<Policy> policies, int seeds, String keys)
            throws InterruptedException {
        Draft draft = Scenarios.builtIn(scenario);
        Optional<Sweep> sweep = Optional.empty();
        for (String key : keys.isEmpty() ? List.<String>of() : List.of(keys.split(" "))) {
            Sweep values = Sweep.parse(key);
            draft = draft.with(values.key(), values.values().get(0));
            sweep = values.values().size() > 1 ? Optional.of(values) : sweep;
        }
        Experiment experiment = new Experiment(draft, policies, sweep, 1, seeds);
        System.err.println(experiment.runs() + " runs of " + scenario + " " + keys);
        return experiment.run(Runtime.getRuntime().availableProcessors(), share -> {});
    }

    static double[] medians(List<Point> points, ToDoubleFunction<Run> figure) {
        return points.stream().mapToDouble(point -> point.median(figure)).toArray();
    }

    static boolean rises(double... values) {
        return IntStream.range(1, values.length).allMatch(place -> values[place] > values[place - 1]);
    }

    static int placeOfGreatest(double... values) {
        return IntStream.range(0, values.length)
                .boxed()
                .max(Comparator.comparingDouble(place -> values[place]))
                .orElseThrow();
    }

    /** The values in one format, with commas between. */
    static String list(String pattern, double... values) {
        return Arrays.stream(values)
                .mapToObj(value -> String.format(Locale.ROOT, pattern, value))
                .collect(Collectors.joining(", "));
    }
}
