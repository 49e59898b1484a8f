package dev.headwater.simulator.experiment;

import dev.headwater.simulator.result.Metric;
import dev.headwater.simulator.result.Run;
import dev.headwater.swarm.policy.Policy;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * A data point of an experiment: the runs of one policy at one value of the sweep.
 *
 * @param value empty if nothing is swept
 * @param runs one for each seed
 */
public record Point(Policy policy, String value, List<Run> runs) {
    public double median(Metric metric) {
        return median(metric::of);
    }

    public double median(ToDoubleFunction<Run> figure) {
        double[] sorted = runs.stream().mapToDouble(figure).sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    /** The groups that have a measured viewer in some run; none if there is only one. */
    public List<String> groups() {
        List<String> groups = runs.stream()
                .flatMap(run -> run.groups().stream())
                .distinct()
                .sorted()
                .toList();
        return groups.size() > 1 ? groups : List.of();
    }

    /** The same point with only one group's viewers, from the runs that measured any of them. */
    public Point of(String group) {
        return new Point(
                policy,
                value,
                runs.stream()
                        .filter(run -> run.groups().contains(group))
                        .map(run -> run.of(group))
                        .toList());
    }
}
