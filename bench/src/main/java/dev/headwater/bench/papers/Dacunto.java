package dev.headwater.bench.papers;

import dev.headwater.bench.study.Findings;
import dev.headwater.bench.study.Study;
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

/** D'Acunto, Vinkó and Sips, VI-D. */
final class Dacunto implements Study {
    private static final int SEEDS = 3;
    private static final List<Policy> POLICIES = List.of(Policy.WINDOW, Policy.FH_PASSIVE, Policy.FH_ACTIVE);
    private static final List<String> INTENSITIES = List.of("low", "medium", "high");

    @Override
    public void run(Findings findings) throws InterruptedException {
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
        findings.claim(
                "Active seeding leaves at least 90% of peers with perfect continuity at all three intensities",
                "Low, medium, high: " + Study.list("%.1f%%", active),
                Arrays.stream(active).allMatch(percent -> percent >= 90));
        findings.claim(
                "It does better than passive seeding and the default",
                "Passive " + Study.list("%.1f%%", passive) + "; default " + Study.list("%.1f%%", plain),
                IntStream.range(0, active.length)
                        .allMatch(place -> active[place] > Math.max(passive[place], plain[place])));
        findings.claim("At high intensity the default leaves none", Study.list("%.1f%%", plain[2]), plain[2] == 0);
        findings.chart("perfect", byIntensity("Peers with perfect continuity, %", of, Dacunto::perfectPercent));
        findings.chart("start-up", byIntensity("Mean start-up, s", of, Metric.STARTUP_MEAN::of));
        sweepFactor(findings, of.apply(Policy.FH_ACTIVE).get(2));
    }

    private static void sweepFactor(Findings findings, Point atTheBound) throws InterruptedException {
        List<String> factors = List.of("0", "0.5", "0.8", "0.9", "0.95");
        int bound = factors.indexOf("0.9");
        List<Point> points = new ArrayList<>(
                Study.simulate("flashcrowd-high", List.of(Policy.FH_ACTIVE), SEEDS, "replication-factor=0,0.5,0.8,0.95")
                        .points());
        points.add(bound, atTheBound);
        double[] perfect = Study.medians(points, Dacunto::perfectPercent);
        findings.claim(
                "At high intensity a replication factor of 0 leaves 36% (within 10 points)",
                Study.list("%.1f%%", perfect[0]), Math.abs(perfect[0] - 36) <= 10);
        findings.claim(
                "Continuity peaks at Theorem 1's bound, 0.9",
                "Perfect at " + String.join(", ", factors) + ": " + Study.list("%.1f%%", perfect),
                Study.placeOfGreatest(perfect) == bound);
        findings.chart(
                "factor",
                new LineChart(
                        "Peers with perfect continuity at high intensity, %",
                        "replication-factor",
                        factors,
                        List.of(Charts.lineOf("fh-active", points, Dacunto::perfectPercent))));
        findings.chart(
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
