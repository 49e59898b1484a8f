package dev.headwater.bench.papers;

import dev.headwater.bench.study.Study;
import dev.headwater.bench.study.StudyReport;
import dev.headwater.simulator.chart.LineChart;
import dev.headwater.simulator.experiment.Point;
import dev.headwater.simulator.experiment.Results;
import dev.headwater.simulator.report.Charts;
import dev.headwater.simulator.result.Metric;
import dev.headwater.swarm.policy.Policy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Repeats the MPR and SMPR experiments in section V of Uedera and Fujita. */
final class Uedera implements Study {
    private static final int SEEDS = 5;
    private static final int SEEDS_OF_LARGE_SWEEPS = 3;
    private static final List<Policy> METHODS = List.of(Policy.BITOS, Policy.MPR, Policy.SMPR);

    @Override
    public void run(StudyReport report) throws InterruptedException {
        compareMethods(report, "64kB");
        compareMethods(report, "256kB");
        sweepTtl(report);
        sweepThreshold(report);
    }

    private static void compareMethods(StudyReport report, String piece) throws InterruptedException {
        Results results =
                Study.simulate("premiere", METHODS, SEEDS, "peers=50,100,150,200,300,400,500 title.piece=" + piece);
        String with = " (" + piece + " pieces)";
        double[] normal = Study.medians(results.of(Policy.BITOS), Metric.ORIGIN_COPIES::of);
        double[] cuts = Stream.of(Policy.MPR, Policy.SMPR)
                .flatMapToDouble(policy -> IntStream.range(0, 2)
                        .mapToDouble(size ->
                                100 * (1 - results.of(policy).get(size).median(Metric.ORIGIN_COPIES) / normal[size])))
                .toArray();
        report.claim(
                "Below 150 peers, MPR and SMPR cut origin bytes by over 37% against Normal" + with,
                "At 50 and 100 peers, MPR " + Study.format("%.0f%%", cuts[0], cuts[1]) + "; SMPR "
                        + Study.format("%.0f%%", cuts[2], cuts[3]),
                Arrays.stream(cuts).allMatch(cut -> cut > 37));
        double[] mpr = Study.medians(results.of(Policy.MPR), Metric.QUERIES::of);
        report.claim(
                "MPR's queries grow with N" + with,
                "From " + Study.format("%,.0f", mpr[0]) + " at 50 peers to "
                        + Study.format("%,.0f", mpr[mpr.length - 1]) + " at 500",
                Study.rises(mpr));
        double[] smpr = Study.medians(results.of(Policy.SMPR), Metric.QUERIES::of);
        int peak = Study.indexOfMax(smpr);
        report.claim(
                "SMPR's stay under 36,000, and then fall" + with,
                "They peak at " + Study.format("%,.0f", smpr[peak]) + " with "
                        + results.of(Policy.SMPR).get(peak).value() + " peers, and are "
                        + Study.format("%,.0f", smpr[smpr.length - 1]) + " with 500",
                smpr[peak] < 36_000 && peak < smpr.length - 1);
        report.chart(
                "copies-" + piece,
                Charts.alongSweep(results, Metric.ORIGIN_COPIES, Metric.ORIGIN_COPIES.label() + with));
        report.chart("queries-" + piece, Charts.alongSweep(results, Metric.QUERIES, Metric.QUERIES.label() + with));
    }

    private static void sweepTtl(StudyReport report) throws InterruptedException {
        Results results =
                Study.simulate("premiere", List.of(Policy.MPR), SEEDS_OF_LARGE_SWEEPS, "cpa-ttl=0,1,2,3 peers=500");
        double[] hits = Study.medians(results.points(), Metric.HIT_RATE::of);
        report.claim(
                "The hit rate rises with TTL, and levels off at 2 (500 peers)",
                "For TTL 0 to 3: " + Study.format("%.3f", hits),
                Study.rises(hits[0], hits[1], hits[2]) && hits[3] - hits[2] < (hits[2] - hits[0]) / 10);
        report.chart("hits", Charts.alongSweep(results, Metric.HIT_RATE, Metric.HIT_RATE.label() + " (500 peers)"));
        report.chart(
                "ttl-queries", Charts.alongSweep(results, Metric.QUERIES, Metric.QUERIES.label() + " (500 peers)"));
    }

    private static void sweepThreshold(StudyReport report) throws InterruptedException {
        List<String> thresholds = List.of("0.01", "0.1", "0.2", "0.5", "0.8", "1", "2", "3");
        List<LineChart.Line> copies = new ArrayList<>();
        List<LineChart.Line> queries = new ArrayList<>();
        List<String> steepest = new ArrayList<>();
        List<Integer> steps = new ArrayList<>();
        List<double[]> ends = new ArrayList<>();
        for (int peers : List.of(100, 300, 500)) {
            List<Point> points = Study.simulate(
                            "premiere",
                            List.of(Policy.SMPR),
                            SEEDS_OF_LARGE_SWEEPS,
                            "smpr-threshold=" + String.join(",", thresholds) + " peers=" + peers)
                    .points();
            copies.add(Charts.lineOf(peers + " peers", points, Metric.ORIGIN_COPIES::of));
            queries.add(Charts.lineOf(peers + " peers", points, Metric.QUERIES::of));
            double[] sent = Study.medians(points, Metric.ORIGIN_COPIES::of);
            int step = Study.indexOfMax(IntStream.range(1, sent.length)
                    .mapToDouble(place -> sent[place - 1] - sent[place])
                    .toArray());
            steps.add(step);
            steepest.add(thresholds.get(step) + " to " + thresholds.get(step + 1));
            double[] asked = Study.medians(points, Metric.QUERIES::of);
            ends.add(new double[] {asked[0], asked[6], asked[7]});
        }
        report.claim(
                "As the threshold goes from 0.01 to 3, queries rise, and stop rising past 2",
                "With 500 peers, at 0.01, 2 and 3: "
                        + Study.format("%,.0f", ends.get(2)).replace(", ", "; "),
                ends.stream().allMatch(asked -> asked[1] > asked[0] && asked[2] < 1.05 * asked[1]));
        report.claim(
                "Origin bytes fall sharply between 0.2 and 0.5",
                "With 100, 300 and 500 peers, most steeply from " + String.join(", ", steepest),
                steps.stream().allMatch(step -> step == thresholds.indexOf("0.2")));
        report.claim(
                "They fall at a lower threshold in a smaller swarm",
                "As above",
                steps.get(0) <= steps.get(1) && steps.get(1) <= steps.get(2) && steps.get(0) < steps.get(2));
        report.chart(
                "threshold-copies",
                new LineChart("Copies sent by the origin under SMPR", "smpr-threshold", thresholds, copies));
        report.chart(
                "threshold-queries", new LineChart("CPA queries under SMPR", "smpr-threshold", thresholds, queries));
    }
}
