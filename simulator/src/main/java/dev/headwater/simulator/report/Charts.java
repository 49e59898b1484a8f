package dev.headwater.simulator.report;

import dev.headwater.simulator.chart.BarChart;
import dev.headwater.simulator.chart.LineChart;
import dev.headwater.simulator.chart.Mark;
import dev.headwater.simulator.experiment.Point;
import dev.headwater.simulator.experiment.Results;
import dev.headwater.simulator.experiment.Sweep;
import dev.headwater.simulator.result.Metric;
import dev.headwater.simulator.result.Outcome;
import dev.headwater.simulator.result.Run;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Chooses the charts that suit an experiment's shape. */
public final class Charts {
    private static final int PERCENTILES = 100;

    private Charts() {}

    /** A figure along the sweep, with a line for each policy. */
    public static LineChart alongSweep(Results results, Metric metric, String title) {
        Sweep sweep = results.experiment().sweep().orElseThrow();
        return new LineChart(
                title,
                sweep.key(),
                sweep.values(),
                results.experiment().policies().stream()
                        .map(policy -> lineOf(policy.label(), results.of(policy), metric::of))
                        .toList());
    }

    public static LineChart.Line lineOf(String name, List<Point> points, ToDoubleFunction<Run> figure) {
        return LineChart.Line.over(
                name, points.stream().map(point -> Mark.of(point, figure)).toList());
    }

    /** All the charts of a report, each as SVG. */
    static List<String> of(Results results) {
        List<Metric> metrics = Stream.of(Metric.values())
                // The chart of copies would look the same.
                .filter(metric -> metric != Metric.ORIGIN_BYTES)
                .filter(metric -> Table.isWorthAColumn(metric, results) && results.shows(metric))
                .toList();
        if (results.experiment().sweep().isPresent()) {
            return metrics.stream()
                    .map(metric -> alongSweep(results, metric, metric.label()).toSvg())
                    .toList();
        }
        List<String> charts = new ArrayList<>();
        if (results.shows(Metric.ORIGIN_BYTES)) {
            charts.add(overTime(
                    results, "Origin's egress, Mbit/s", (run, sample) -> run.originRateAt(sample) * Byte.SIZE / 1e6));
        }
        charts.add(overTime(
                results, "Viewers", (run, sample) -> run.samples().get(sample).viewers()));
        charts.add(byViewer(results, "Start-up, s", Outcome::startupSeconds));
        charts.add(byViewer(results, "Late pieces, %", outcome -> 100 * (1 - outcome.continuity())));
        if (results.points().size() > 1) {
            metrics.forEach(metric -> charts.add(byPolicy(results, metric)));
        } else if (results.shows(Metric.ORIGIN_BYTES)) {
            charts.add(byReason(results.points().get(0)));
        }
        return charts;
    }

    private static String byPolicy(Results results, Metric metric) {
        List<BarChart.Bar> bars = new ArrayList<>();
        results.points()
                .forEach(point ->
                        bars.add(new BarChart.Bar(point.policy().label(), bars.size(), Mark.of(point, metric::of))));
        return new BarChart(metric.label(), bars, metric::format).toSvg();
    }

    private static String byReason(Point point) {
        List<BarChart.Bar> bars = point.runs().stream()
                .flatMap(run -> run.traffic().originBytes().keySet().stream())
                .distinct()
                .sorted()
                .map(reason -> new BarChart.Bar(reason, 0, Mark.of(point, run -> run.originCopies(reason))))
                .toList();
        return new BarChart("Copies sent by the origin, by reason", bars, Metric.ORIGIN_COPIES::format).toSvg();
    }

    /** A chart of a figure over time, in the run with the first seed. */
    private static String overTime(Results results, String title, ToDoubleBiFunction<Run, Integer> figure) {
        return byPoint(results, title, "minutes", point -> {
            Run run = point.runs().get(0);
            NavigableMap<Double, Mark> marks = new TreeMap<>();
            for (int sample = 0; sample < run.samples().size(); sample++) {
                marks.put(run.samples().get(sample).seconds() / 60, Mark.exactly(figure.applyAsDouble(run, sample)));
            }
            return marks;
        });
    }

    /** A chart of a figure's percentiles, over the viewers of all seeds together. */
    private static String byViewer(Results results, String title, ToDoubleFunction<Outcome> figure) {
        return byPoint(results, title, "percentile of viewers", point -> {
            double[] sorted = point.runs().stream()
                    .flatMap(run -> run.measured().stream())
                    .mapToDouble(figure)
                    .sorted()
                    .toArray();
            NavigableMap<Double, Mark> marks = new TreeMap<>();
            for (int percentile = 0; percentile <= PERCENTILES && sorted.length > 0; percentile++) {
                marks.put(
                        (double) percentile,
                        Mark.exactly(sorted[(int) ((sorted.length - 1L) * percentile / PERCENTILES)]));
            }
            return marks;
        });
    }

    private static String byPoint(
            Results results, String title, String xLabel, Function<Point, NavigableMap<Double, Mark>> marks) {
        List<LineChart.Line> lines = results.points().stream()
                .map(point -> new LineChart.Line(point.policy().label(), marks.apply(point)))
                .toList();
        return new LineChart(title, xLabel, List.of(), lines).toSvg();
    }
}
