package dev.headwater.bench.papers;

import dev.headwater.bench.study.Study;
import dev.headwater.bench.study.StudyReport;
import dev.headwater.simulator.chart.LineChart;
import dev.headwater.simulator.experiment.Point;
import dev.headwater.simulator.report.Charts;
import dev.headwater.simulator.result.Metric;
import dev.headwater.simulator.result.Run;
import dev.headwater.swarm.policy.Policy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Repeats the flash-crowd experiments in section VI-D of D'Acunto, Vinkó and Sips. */
final class Dacunto implements Study {
    private static final int SEEDS = 3;
    private static final List<Policy> POLICIES = List.of(Policy.WINDOW, Policy.FH_PASSIVE, Policy.FH_ACTIVE);
    private static final List<String> INTENSITIES = List.of("low", "medium", "high");

    @Override
    public void run(StudyReport report) throws InterruptedException {
        List<Point> points = new ArrayList<>();
        for (String intensity : INTENSITIES) {
            points.addAll(Study.simulate("flashcrowd-" + intensity, POLICIES, SEEDS, "")
                    .points());
        }
        Function<Policy, List<Point>> of = policy ->
                points.stream().filter(point -> point.policy() == policy).toList();
        double[] plain = Study.medians(of.apply(Policy.WINDOW), Dacunto::perfectPercent);
        double[] passive = Study.medians(of.apply(Policy.FH_PASSIVE), Dacunto::perfectPercent);
        double[] active = Study.medians(of.apply(Policy.FH_ACTIVE), Dacunto::perfectPercent);
        report.claim(
                "Active seeding leaves at least 90% of peers with perfect continuity at all three intensities",
                "Low, medium, high: " + Study.format("%.1f%%", active),
                Arrays.stream(active).allMatch(percent -> percent >= 90));
        report.claim(
                "It does better than passive seeding and the default",
                "Passive " + Study.format("%.1f%%", passive) + "; default " + Study.format("%.1f%%", plain),
                IntStream.range(0, active.length)
                        .allMatch(place -> active[place] > Math.max(passive[place], plain[place])));
        report.claim("At high intensity the default leaves none", Study.format("%.1f%%", plain[2]), plain[2] == 0);
        report.chart("perfect", byIntensity("Peers with perfect continuity, %", of, Dacunto::perfectPercent));
        report.chart("start-up", byIntensity("Mean start-up, s", of, Metric.STARTUP_MEAN::of));
        sweepFactor(report, of.apply(Policy.FH_ACTIVE).get(2));
    }

    private static void sweepFactor(StudyReport report, Point atTheBound) throws InterruptedException {
        List<String> factors = List.of("0", "0.5", "0.8", "0.9", "0.95");
        int bound = factors.indexOf("0.9");
        List<Point> points = new ArrayList<>(
                Study.simulate("flashcrowd-high", List.of(Policy.FH_ACTIVE), SEEDS, "replication-factor=0,0.5,0.8,0.95")
                        .points());
        points.add(bound, atTheBound);
        double[] perfect = Study.medians(points, Dacunto::perfectPercent);
        report.claim(
                "At high intensity a replication factor of 0 leaves 36% (within 10 points)",
                Study.format("%.1f%%", perfect[0]), Math.abs(perfect[0] - 36) <= 10);
        report.claim(
                "Continuity peaks at Theorem 1's bound, 0.9",
                "Perfect at " + String.join(", ", factors) + ": " + Study.format("%.1f%%", perfect),
                Study.indexOfMax(perfect) == bound);
        report.chart(
                "factor",
                new LineChart(
                        "Peers with perfect continuity at high intensity, %",
                        "replication-factor",
                        factors,
                        List.of(Charts.lineOf("fh-active", points, Dacunto::perfectPercent))));
        report.chart(
                "factor-start-up",
                new LineChart(
                        "Mean start-up at high intensity, s",
                        "replication-factor",
                        factors,
                        List.of(Charts.lineOf("fh-active", points, Metric.STARTUP_MEAN::of))));
    }

    private static LineChart byIntensity(String title, Function<Policy, List<Point>> of, ToDoubleFunction<Run> figure) {
        return new LineChart(
                title,
                "intensity",
                INTENSITIES,
                POLICIES.stream()
                        .map(policy -> Charts.lineOf(policy.label(), of.apply(policy), figure))
                        .toList());
    }

    private static double perfectPercent(Run run) {
        return 100 * Metric.PERFECT_SHARE.of(run);
    }
}
