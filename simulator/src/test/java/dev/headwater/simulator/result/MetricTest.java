package dev.headwater.simulator.result;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MetricTest {
    @Test
    void viewersFiguresLeaveOutTheUnmeasuredAndTheOriginsDoNot() {
        List<Outcome> outcomes = new ArrayList<>();
        for (int viewer = 1; viewer <= 20; viewer++) {
            outcomes.add(new Outcome("a", true, true, viewer, 0.5, 0, 0, 100, viewer <= 5 ? 20 : 0, 1000));
        }
        outcomes.add(new Outcome("a", false, true, 999, 999, 0, 0, 100, 100, 5000));
        Run.Traffic traffic = new Run.Traffic(Map.of("deadline", 2000L, "missing", 500L), 0, 7, 8, 6);
        List<Run.Sample> samples = List.of(new Run.Sample(0.001, 1, 500), new Run.Sample(0.003, 1, 2500));
        Run run = new Run(1, 1000, outcomes, traffic, samples);

        Map<String, String> figures = Stream.of(Metric.values())
                .collect(Collectors.toMap(Metric::field, metric -> metric.format(metric.of(run))));

        assertThat(figures)
                .containsEntry("viewers", "20")
                .containsEntry("originCopies", "2.50")
                .containsEntry("originPeakMbit", "8.0")
                .containsEntry("offload", "0.900")
                .containsEntry("continuity", "0.9500")
                .containsEntry("perfectShare", "0.750")
                .containsEntry("startupMeanSeconds", "10.50")
                .containsEntry("startupP95Seconds", "19.00")
                .containsEntry("stallSeconds", "10.0")
                .containsEntry("queries", "7")
                .containsEntry("mprHitRate", "0.750");
    }
}
