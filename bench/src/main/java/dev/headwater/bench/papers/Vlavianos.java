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
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Repeats the BiToS experiments in section VI-A of Vlavianos, Iliofotou and Faloutsos. */
final class Vlavianos implements Study {
    private static final int SEEDS = 3;
    private static final List<String> SHARES = List.of("0.02", "0.05", "0.08", "0.12", "0.2", "0.3", "1");
    private static final List<String> LINGERS = List.of("0", "2m", "5m");

    /** The results of the paper's three piece-selection mechanisms along one sweep. */
    private record Mechanisms(List<Point> sequential, List<Point> setAlone, List<Point> bitos) {
        static Mechanisms along(String keys) throws InterruptedException {
            Results certain = Study.simulate(
                    "bitos", List.of(Policy.SEQUENTIAL, Policy.BITOS), SEEDS, keys + " priority-chance=1");
            return new Mechanisms(
                    certain.of(Policy.SEQUENTIAL),
                    certain.of(Policy.BITOS),
                    Study.simulate("bitos", List.of(Policy.BITOS), SEEDS, keys).points());
        }

        List<LineChart.Line> lines() {
            return List.of(
                    Charts.lineOf("sequential", sequential, Metric.CONTINUITY::of),
                    Charts.lineOf("rarest, p = 1", setAlone, Metric.CONTINUITY::of),
                    Charts.lineOf("rarest, p = 0.8", bitos, Metric.CONTINUITY::of));
        }

        /** The median continuity of each of the three, at one step of the sweep. */
        double[] at(int step) {
            return Study.medians(
                    List.of(sequential.get(step), setAlone.get(step), bitos.get(step)), Metric.CONTINUITY::of);
        }
    }

    @Override
    public void run(StudyReport report) throws InterruptedException {
        Mechanisms bySize = Mechanisms.along("priority-share=" + String.join(",", SHARES));
        double[] usual = bySize.at(SHARES.indexOf("0.08"));
        report.claim(
                "Rarest first within the set beats sequential",
                "Continuity with a set of 8%: " + describe(usual),
                usual[1] > usual[0] && usual[2] > usual[0]);
        report.note(
                "The same with seeders of 2 Mbit/s",
                describe(Mechanisms.along("seeders.upload=2mbit").at(0)));
        List<Point> byChance = Study.simulate(
                        "bitos",
                        List.of(Policy.BITOS),
                        SEEDS,
                        "priority-share=" + String.join(",", SHARES) + " priority-chance=1 priority-random-ties=true")
                .points();
        peak(report, "p = 0.8", bySize.bitos());
        peak(report, "p = 1", bySize.setAlone());
        report.note("p = 1 with ties left to chance", describePeak(byChance));
        List<LineChart.Line> lines = new ArrayList<>(bySize.lines());
        lines.add(Charts.lineOf("p = 1, random ties", byChance, Metric.CONTINUITY::of));
        report.claim(
                "p = 0.8 beats p = 1 for small sets",
                "With sets of 2%, 5% and 8%: "
                        + Study.format("%.3f", Study.medians(bySize.bitos().subList(0, 3), Metric.CONTINUITY::of))
                        + " against "
                        + Study.format("%.3f", Study.medians(bySize.setAlone().subList(0, 3), Metric.CONTINUITY::of)),
                IntStream.range(0, 3).allMatch(step -> bySize.at(step)[2] > bySize.at(step)[1]));
        Mechanisms byLinger = Mechanisms.along("viewers.linger=" + String.join(",", LINGERS) + " title.length=5m");
        double[] early = byLinger.at(0);
        double[] late = byLinger.at(LINGERS.size() - 1);
        report.claim(
                "Rarest first suffers less when seeds leave early",
                "If they leave at once: " + describe(early) + ". After up to 5 minutes: " + describe(late),
                late[2] - early[2] < late[0] - early[0] && early[2] > early[0]);
        report.chart("set", new LineChart("Continuity", "priority-share", SHARES, lines));
        report.chart(
                "seeding",
                new LineChart("Continuity of a 5-minute title", "longest seeding time", LINGERS, byLinger.lines()));
    }

    /**
     * Checks where continuity peaks. In the paper it falls once the high-priority set is below 5% or above 20% of the
     * title.
     */
    private static void peak(StudyReport report, String which, List<Point> points) {
        double[] continuity = Study.medians(points, Metric.CONTINUITY::of);
        double share = Double.parseDouble(SHARES.get(Study.indexOfMax(continuity)));
        report.claim(
                "Continuity peaks with a set near 8% (" + which + ")",
                describePeak(points),
                share >= 0.05 && share <= 0.12);
    }

    private static String describePeak(List<Point> points) {
        double[] continuity = Study.medians(points, Metric.CONTINUITY::of);
        int best = Study.indexOfMax(continuity);
        return String.format(
                Locale.ROOT,
                "Best at %.0f%%, with %.3f; %.3f at 2%%, and %.3f at 100%%",
                100 * Double.parseDouble(SHARES.get(best)),
                continuity[best],
                continuity[0],
                continuity[continuity.length - 1]);
    }

    private static String describe(double[] continuity) {
        return String.format(
                Locale.ROOT, "sequential %.3f, p = 1 %.3f, p = 0.8 %.3f", continuity[0], continuity[1], continuity[2]);
    }
}
