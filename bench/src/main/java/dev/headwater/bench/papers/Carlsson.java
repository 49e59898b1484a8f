package dev.headwater.bench.papers;

import static java.util.Objects.requireNonNull;

import dev.headwater.bench.study.Study;
import dev.headwater.bench.study.StudyReport;
import dev.headwater.simulator.chart.BarChart;
import dev.headwater.simulator.chart.Mark;
import dev.headwater.simulator.experiment.Point;
import dev.headwater.simulator.result.Metric;
import dev.headwater.simulator.result.Run;
import dev.headwater.swarm.policy.Policy;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.ToDoubleFunction;

/**
 * Repeats the experiments in section 6 of Carlsson, Eager and Mahanti. As in the paper, a steady workload is one long
 * run, and the short workload is run with several seeds.
 */
final class Carlsson implements Study {
    private static final List<Policy> POLICIES = List.of(Policy.ZIPF, Policy.RPNP, Policy.UP_RPNP);
    private static final int SEEDS_OF_DECAY = 5;

    private static final ToDoubleFunction<Run> START_UP = Metric.STARTUP_MEAN::of;

    @Override
    public void run(StudyReport report) throws InterruptedException {
        Map<String, List<Point>> workloads = new LinkedHashMap<>();
        for (String name : List.of("steady", "decay", "mixed", "freeloaders")) {
            workloads.put(
                    name,
                    Study.simulate(name, POLICIES, name.equals("decay") ? SEEDS_OF_DECAY : 1, "")
                            .points());
        }
        compare(report, workloads, "late pieces", "%.3f%%", Carlsson::latePercent);
        compare(report, workloads, "start-up", "%.0f s", START_UP);
        List<Point> staying = Study.simulate("steady", POLICIES, 1, "viewers.leave=watched peers=1500")
                .points();
        report.note(
                "Their start-up if peers stay until playback ends (1,500 arrivals)",
                Study.format("%.0f s", Study.medians(staying, START_UP)));
        freeloaders(report);
    }

    private static void compare(
            StudyReport report,
            Map<String, List<Point>> workloads,
            String what,
            String pattern,
            ToDoubleFunction<Run> figure) {
        double[] steady = Study.medians(requireNonNull(workloads.get("steady")), figure);
        report.claim(
                "From Zipf to RPNP to UP/RPNP, " + what + " fall" + (what.endsWith("s") ? "" : "s"),
                "In `steady`: " + Study.format(pattern, steady),
                Study.rises(steady[2], steady[1], steady[0]));
        List<BarChart.Bar> bars = new ArrayList<>();
        StringJoiner figures = new StringJoiner("; ");
        boolean holds = true;
        for (Map.Entry<String, List<Point>> workload : workloads.entrySet()) {
            double[] medians = Study.medians(workload.getValue(), figure);
            holds &= medians[2] < medians[0];
            figures.add("`" + workload.getKey() + "` " + Study.format(pattern, medians[2]) + " against "
                    + Study.format(pattern, medians[0]));
            workload.getValue()
                    .forEach(point -> bars.add(new BarChart.Bar(
                            workload.getKey() + ", " + point.policy().label(),
                            POLICIES.indexOf(point.policy()),
                            Mark.of(point, figure))));
        }
        report.claim("UP/RPNP beats Zipf on " + what + " in all four workloads", figures.toString(), holds);
        report.chart(what.replace(' ', '-'), new BarChart("Mean " + what, bars, value -> Study.format(pattern, value)));
    }

    private static void freeloaders(StudyReport report) throws InterruptedException {
        List<Point> points = Study.simulate(
                        "freeloaders", List.of(Policy.UP_RPNP, Policy.ZIPF), 1, "arrivals.rate=12/min")
                .points();
        double[] wait = bothGroups(points.get(0), START_UP);
        double[] late = bothGroups(points.get(0), Carlsson::latePercent);
        report.claim(
                "At λ = 200 under UP/RPNP, freeloaders wait about 3 times as long as contributors",
                against("%.0f s", wait),
                Math.abs(wait[0] / wait[1] - 3) <= 1);
        report.claim("They miss over 5 times as many pieces", against("%.3f%%", late), late[0] > 5 * late[1]);
        report.note(
                "The same under Zipf",
                against("%.0f s", bothGroups(points.get(1), START_UP)) + "; "
                        + against("%.3f%%", bothGroups(points.get(1), Carlsson::latePercent)));
    }

    private static double[] bothGroups(Point point, ToDoubleFunction<Run> figure) {
        return Study.medians(List.of(point.of("freeloaders"), point.of("contributors")), figure);
    }

    private static String against(String pattern, double[] pair) {
        return Study.format(pattern, pair[0]) + " against " + Study.format(pattern, pair[1])
                + (pair[1] > 0 ? Study.format(" (%,.1f times)", pair[0] / pair[1]) : "");
    }

    private static double latePercent(Run run) {
        return 100 * (1 - Metric.CONTINUITY.of(run));
    }
}
