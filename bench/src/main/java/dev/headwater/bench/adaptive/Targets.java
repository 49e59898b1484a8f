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

/** Checks the adaptive policy against its targets in the built-in scenarios whose player buffers and stalls. */
final class Targets {
    private static final int SEEDS = 3;
    private static final List<String> HEADINGS = List.of("Target", "Measured", "Met");
    private static final List<String> REASONS = List.of("missing", "startup", "deadline", "reader", "http");

    private Targets() {}

    static void premiere(StudyReport report) throws InterruptedException {
        double[] maxCopies = {3.5, 14};
        Results results =
                Study.simulate("premiere-buffered", List.of(Policy.ADAPTIVE, Policy.SMPR), SEEDS, "peers=100,500");
        List<Point> ours = results.of(Policy.ADAPTIVE);
        report.table(HEADINGS);
        for (int size = 0; size < ours.size(); size++) {
            Point point = ours.get(size);
            List<Point> pair = List.of(point, results.of(Policy.SMPR).get(size));
            report.claim(
                    point.value() + " peers: " + Study.format("%.1f", maxCopies[size])
                            + " copies at most, with no stall",
                    both(pair, Metric.ORIGIN_COPIES::of, "%.2f") + " copies, stalled "
                            + both(pair, Metric.STALL::of, "%.1f s"),
                    point.median(Metric.ORIGIN_COPIES) <= maxCopies[size] && point.median(Metric.STALL) == 0);
        }
        byReason(report, ours, point -> point.value() + " peers");
    }

    static void flashCrowd(StudyReport report) throws InterruptedException {
        report.table(HEADINGS);
        for (String size : List.of("peers=300 title.length=10m", "peers=1500 title.length=1h")) {
            Point point = Study.simulate("flashcrowd-buffered", List.of(Policy.ADAPTIVE), SEEDS, size)
                    .points()
                    .get(0);
            double neverStall = point.median(Metric.PERFECT_SHARE);
            double copies = point.median(Metric.ORIGIN_COPIES);
            double wait = point.median(Metric.STARTUP_MEAN);
            report.claim(
                    "`" + size + "`: 99% never stall, 4.5 copies at most, and a mean wait under 100 s",
                    Study.format("%.1f%%, ", 100 * neverStall)
                            + Study.format("%.2f copies, ", copies)
                            + Study.format("%.0f s", wait),
                    neverStall >= 0.99 && copies <= 4.5 && wait < 100);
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
}
