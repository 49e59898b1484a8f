package dev.headwater.bench.adaptive;

import dev.headwater.bench.study.Study;
import dev.headwater.bench.study.StudyReport;
import dev.headwater.simulator.experiment.Point;
import dev.headwater.simulator.result.Metric;
import dev.headwater.swarm.policy.Policy;
import java.util.List;

/** Measures what each part of the adaptive policy contributes, by turning the parts off one at a time. */
final class Ablations implements Study {
    private static final int SEEDS = 3;
    private static final List<String> CHANGES = List.of(
            "",
            "ledger=false",
            "prefetch-per-peer=0",
            "soon-and-rare=false",
            "watch-deadlines=false",
            "needy-first=false",
            "cautious-start=false",
            "near-peers=false",
            "cpa-ttl=0");

    @Override
    public void run(StudyReport report) throws InterruptedException {
        report.table(List.of("Turned off", "Premiere", "Its missing-piece requests", "Evening", "Flash crowd"));
        for (String change : CHANGES) {
            Point premiere = simulate("premiere-buffered", "peers=100", change);
            report.row(List.of(
                    change.isEmpty() ? "Nothing" : "`" + change + "`",
                    outcome(premiere),
                    Study.format(
                            "%,.0f",
                            premiere.median(run -> (double) run.traffic().missingRequests())),
                    outcome(simulate("evening", "peers=100 title.length=10m", change)),
                    outcome(simulate("flashcrowd-buffered", "peers=150 title.length=10m", change))));
        }
    }

    private static Point simulate(String scenario, String keys, String change) throws InterruptedException {
        return Study.simulate(scenario, List.of(Policy.ADAPTIVE), SEEDS, (keys + " " + change).strip())
                .points()
                .get(0);
    }

    private static String outcome(Point point) {
        return Metric.ORIGIN_COPIES.format(point.median(Metric.ORIGIN_COPIES)) + ", "
                + Study.format("%.1f%%", 100 * point.median(Metric.PERFECT_SHARE));
    }
}
