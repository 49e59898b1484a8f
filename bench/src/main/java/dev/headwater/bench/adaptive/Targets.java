package dev.headwater.bench.adaptive;

import dev.headwater.bench.study.Study;
import dev.headwater.bench.study.StudyReport;
import dev.headwater.simulator.chart.BarChart;
import dev.headwater.simulator.chart.Mark;
import dev.headwater.simulator.experiment.Point;
import dev.headwater.simulator.experiment.Results;
import dev.headwater.simulator.result.Metric;
import dev.headwater.simulator.result.Run;
import dev.headwater.swarm.policy.Policy;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * Checks the adaptive policy against its targets in the built-in scenarios, beside the best policy of the papers for
 * each.
 */
final class Targets {
    private static final int SEEDS = 5;
    private static final List<String> HEADINGS = List.of("Target", "Measured", "Met");
    private static final List<String> REASONS = List.of("missing", "startup", "deadline", "reader", "http");

    private Targets() {}

    static void premiere(StudyReport report) throws InterruptedException {
        double[] maxCopies = {2.5, 3.5, 14};
        Results results = Study.simulate("premiere", List.of(Policy.ADAPTIVE, Policy.SMPR), SEEDS, "peers=50,100,500");
        List<Point> ours = results.of(Policy.ADAPTIVE);
        report.table(HEADINGS);
        for (int size = 0; size < ours.size(); size++) {
            Point point = ours.get(size);
            report.claim(
                    point.value() + " peers: " + Study.format("%.1f", maxCopies[size])
                            + " copies at most, with continuity of 0.999",
                    figure(point, Metric.ORIGIN_COPIES) + " copies (`smpr`: "
                            + figure(results.of(Policy.SMPR).get(size), Metric.ORIGIN_COPIES) + "), continuity "
                            + figure(point, Metric.CONTINUITY),
                    point.median(Metric.ORIGIN_COPIES) <= maxCopies[size] && point.median(Metric.CONTINUITY) >= 0.999);
        }
        byReason(report, ours, point -> point.value() + " peers");
    }

    static void flashCrowd(StudyReport report) throws InterruptedException {
        List<Point> pair = Study.simulate("flashcrowd-high", List.of(Policy.ADAPTIVE, Policy.FH_ACTIVE), SEEDS, "")
                .points();
        report.table(HEADINGS);
        report.claim(
                "99% of viewers with perfect continuity",
                both(pair, run -> 100 * Metric.PERFECT_SHARE.of(run), "%.1f%%"),
                pair.get(0).median(Metric.PERFECT_SHARE) >= 0.99);
        noWorse(report, "Mean start-up no later than `fh-active`", pair, Metric.STARTUP_MEAN::of, "%.0f s");
        report.note("Copies", both(pair, Metric.ORIGIN_COPIES::of, "%.2f"));
    }

    static void steady(StudyReport report) throws InterruptedException {
        report.table(HEADINGS);
        for (String scenario : List.of("steady", "freeloaders")) {
            List<Point> pair = Study.simulate(scenario, List.of(Policy.ADAPTIVE, Policy.UP_RPNP), SEEDS, "")
                    .points();
            noWorse(
                    report,
                    "`" + scenario + "`: late pieces no worse than `up-rpnp`",
                    pair,
                    Targets::latePerMillion,
                    "%.1f per million");
            noWorse(report, "`" + scenario + "`: start-up no worse", pair, Metric.STARTUP_MEAN::of, "%.1f s");
            report.note("Copies", both(pair, Metric.ORIGIN_COPIES::of, "%.1f"));
            if (!pair.get(0).groups().isEmpty()) {
                List<Point> groups =
                        List.of(pair.get(0).of("contributors"), pair.get(0).of("freeloaders"));
                double[] wait = Study.medians(groups, Metric.STARTUP_MEAN::of);
                double[] late = Study.medians(groups, Targets::latePerMillion);
                report.claim(
                        "Contributors fare better than freeloaders",
                        "Start-up " + Study.format("%.1f s", wait) + "; late pieces per million "
                                + Study.format("%.1f", late),
                        wait[0] < wait[1] && late[0] <= late[1]);
            }
        }
    }

    static void evening(StudyReport report) throws InterruptedException {
        Results results = Study.simulate("evening", List.of(Policy.values()), SEEDS, "");
        Point ours = results.of(Policy.ADAPTIVE).get(0);
        Point next = results.points().stream()
                .filter(point -> point.policy() != Policy.ADAPTIVE)
                .min(Comparator.comparingDouble(point -> point.median(Metric.ORIGIN_COPIES)))
                .orElseThrow();
        report.table(HEADINGS);
        report.claim(
                "Fewer copies than every paper's policy",
                both(List.of(ours, next), Metric.ORIGIN_COPIES::of, "%.2f"),
                ours.median(Metric.ORIGIN_COPIES) < next.median(Metric.ORIGIN_COPIES));
        noWorse(
                report,
                "No more stalling than `origin-only`",
                List.of(ours, results.of(Policy.ORIGIN_ONLY).get(0)),
                Metric.STALL::of,
                "%.2f s");
        byReason(report, List.of(ours, next), point -> "`" + point.policy().label() + "`");
        List<BarChart.Bar> bars = results.points().stream()
                .map(point -> new BarChart.Bar(
                        point.policy().label(),
                        point.policy() == Policy.ADAPTIVE ? 1 : 0,
                        Mark.of(point, Metric.ORIGIN_COPIES::of)))
                .toList();
        report.chart(
                "copies", new BarChart("Copies sent by the origin in an evening", bars, Metric.ORIGIN_COPIES::format));
    }

    private static void byReason(StudyReport report, List<Point> points, Function<Point, String> name) {
        report.table(
                Stream.concat(Stream.of("Copies by reason"), REASONS.stream().map(reason -> "`" + reason + "`"))
                        .toList());
        for (Point point : points) {
            Stream<String> copies =
                    REASONS.stream().map(reason -> Study.format("%.2f", point.median(run -> run.originCopies(reason))));
            report.row(Stream.concat(Stream.of(name.apply(point)), copies).toList());
        }
    }

    private static void noWorse(
            StudyReport report, String target, List<Point> pair, ToDoubleFunction<Run> figure, String pattern) {
        report.claim(
                target,
                both(pair, figure, pattern),
                pair.get(0).median(figure) <= pair.get(1).median(figure));
    }

    private static String both(List<Point> pair, ToDoubleFunction<Run> figure, String pattern) {
        return Study.format(pattern, pair.get(0).median(figure)) + " (`"
                + pair.get(1).policy().label() + "`: "
                + Study.format(pattern, pair.get(1).median(figure)) + ")";
    }

    private static String figure(Point point, Metric metric) {
        return metric.format(point.median(metric));
    }

    private static double latePerMillion(Run run) {
        return 1e6 * (1 - Metric.CONTINUITY.of(run));
    }
}
