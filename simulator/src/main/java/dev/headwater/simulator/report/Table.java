package dev.headwater.simulator.report;

import dev.headwater.simulator.experiment.Experiment;
import dev.headwater.simulator.experiment.Point;
import dev.headwater.simulator.experiment.Results;
import dev.headwater.simulator.experiment.Sweep;
import dev.headwater.simulator.result.Metric;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Rows of text, of which the first has the headings.
 *
 * @param labels how many columns, from the left, hold names and not numbers
 */
public record Table(int labels, List<List<String>> rows) {
    /** An 'l' or an 'r' for each column. */
    public String alignment() {
        return "l".repeat(labels) + "r".repeat(rows.get(0).size() - labels);
    }

    /** A table of the medians, with a row for each point. */
    public static Table summary(Results results) {
        List<Metric> metrics = Stream.of(Metric.values())
                .filter(metric -> isWorthAColumn(metric, results))
                .toList();
        List<List<String>> rows = new ArrayList<>();
        rows.add(row(headings(results), metrics, Metric::heading));
        results.points()
                .forEach(
                        point -> rows.add(row(namesOf(point), metrics, metric -> metric.format(point.median(metric)))));
        return new Table(headings(results).size(), rows);
    }

    /** A table of the medians for each group of viewers, or empty if there is only one group. */
    public static Optional<Table> byGroup(Results results) {
        List<Metric> metrics = Stream.of(Metric.values())
                .filter(metric -> metric == Metric.VIEWERS || (metric.isOfViewers() && isWorthAColumn(metric, results)))
                .toList();
        List<String> headings = with(headings(results), "Group");
        List<List<String>> rows = new ArrayList<>();
        rows.add(row(headings, metrics, Metric::heading));
        for (Point point : results.points()) {
            for (String group : point.groups()) {
                rows.add(row(
                        with(namesOf(point), group),
                        metrics,
                        metric -> metric.format(point.of(group).median(metric))));
            }
        }
        return rows.size() > 1 ? Optional.of(new Table(headings.size(), rows)) : Optional.empty();
    }

    /** One line that says how many viewers were measured, and with which seeds. */
    public static String caption(Results results) {
        Experiment experiment = results.experiment();
        DoubleSummaryStatistics viewers = results.points().stream()
                .mapToDouble(point -> point.median(Metric.VIEWERS))
                .summaryStatistics();
        String measured = Metric.VIEWERS.format(viewers.getMin())
                + (viewers.getMax() > viewers.getMin() ? " to " + Metric.VIEWERS.format(viewers.getMax()) : "");
        String seeds = experiment.seeds() == 1
                ? "seed " + experiment.firstSeed()
                : "medians of seeds " + experiment.firstSeed() + " to "
                        + (experiment.firstSeed() + experiment.seeds() - 1);
        return measured + (viewers.getMax() == 1 ? " viewer" : " viewers") + " measured, " + seeds;
    }

    static boolean isWorthAColumn(Metric metric, Results results) {
        return switch (metric) {
            case VIEWERS -> false;
            case ORIGIN_COPIES, OFFLOAD, CONTINUITY, PERFECT_SHARE, STARTUP_MEAN, STARTUP_P95 -> true;
            case ORIGIN_BYTES, ORIGIN_PEAK, STALL, SEEK_MEAN, UNFINISHED, QUERIES, HIT_RATE -> results.shows(metric);
        };
    }

    private static List<String> headings(Results results) {
        return with(results.experiment().sweep().map(Sweep::key).stream().toList(), "Policy");
    }

    private static List<String> namesOf(Point point) {
        return with(
                point.value().isEmpty() ? List.of() : List.of(point.value()),
                point.policy().label());
    }

    private static List<String> with(List<String> names, String more) {
        return Stream.concat(names.stream(), Stream.of(more)).toList();
    }

    private static List<String> row(List<String> names, List<Metric> metrics, Function<Metric, String> cell) {
        return Stream.concat(names.stream(), metrics.stream().map(cell)).toList();
    }
}
