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

/** A group of related experiments, which together fill one section of the docs. */
public interface Study {
    void run(StudyReport report) throws InterruptedException;

    /**
     * Runs a built-in scenario on every core, with seeds from 1.
     *
     * @param keys as for {@code --set}, separated by spaces; the one with several values, if any, is swept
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
        return IntStream.range(1, values.length).allMatch(index -> values[index] > values[index - 1]);
    }

    static int indexOfMax(double... values) {
        return IntStream.range(0, values.length)
                .boxed()
                .max(Comparator.comparingDouble(index -> values[index]))
                .orElseThrow();
    }

    /** Formats each value with the pattern, and joins them with commas. */
    static String format(String pattern, double... values) {
        return Arrays.stream(values)
                .mapToObj(value -> String.format(Locale.ROOT, pattern, value))
                .collect(Collectors.joining(", "));
    }
}
