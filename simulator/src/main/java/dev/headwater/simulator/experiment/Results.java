package dev.headwater.simulator.experiment;

import dev.headwater.simulator.result.Metric;
import dev.headwater.swarm.policy.Policy;
import java.util.List;

/** An experiment's points, by value of the sweep and then by policy. */
public record Results(Experiment experiment, List<Point> points) {
    /** One policy's points, in the order of the sweep. */
    public List<Point> of(Policy policy) {
        return points.stream().filter(point -> point.policy() == policy).toList();
    }

    /** Whether the experiment is a single run, with no sweep. */
    public boolean isSingle() {
        return points.size() == 1
                && experiment.seeds() == 1
                && experiment.sweep().isEmpty();
    }

    /** Whether the figure is nonzero in any run. Reports leave out most figures that never are. */
    public boolean shows(Metric metric) {
        return points.stream().flatMap(point -> point.runs().stream()).anyMatch(run -> metric.of(run) != 0);
    }
}
