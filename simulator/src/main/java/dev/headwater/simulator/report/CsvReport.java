package dev.headwater.simulator.report;

import dev.headwater.simulator.experiment.Experiment;
import dev.headwater.simulator.experiment.Point;
import dev.headwater.simulator.experiment.Results;
import dev.headwater.simulator.experiment.Sweep;
import dev.headwater.simulator.result.Metric;
import dev.headwater.simulator.result.Run;
import dev.headwater.swarm.format.Spreadsheet;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;

/** Writes results as CSV, with a row for each run and another for each of its groups. */
public final class CsvReport {
    private static final String VERSION = "1";

    private CsvReport() {}

    public static String of(Results results) throws IOException {
        StringBuilder out = new StringBuilder();
        try (CSVPrinter csv = new CSVPrinter(out, CSVFormat.RFC4180)) {
            csv.printRecord(Stream.concat(
                    Stream.of("version", "scenario", "policy", "sweep", "value", "seed", "group"),
                    Stream.of(Metric.values()).map(Metric::field)));
            for (Point point : results.points()) {
                for (Run run : point.runs()) {
                    csv.printRecord(row(results, point, run, ""));
                    for (String group : point.groups().isEmpty() ? List.<String>of() : run.groups()) {
                        csv.printRecord(row(results, point, run.of(group), group));
                    }
                }
            }
        }
        return out.toString();
    }

    private static Stream<String> row(Results results, Point point, Run run, String group) {
        Experiment experiment = results.experiment();
        return Stream.concat(
                Stream.of(
                        VERSION,
                        Spreadsheet.inert(experiment.draft().name()),
                        point.policy().label(),
                        experiment.sweep().map(Sweep::key).orElse(""),
                        Spreadsheet.inert(point.value()),
                        Long.toString(run.seed()),
                        group),
                Stream.of(Metric.values())
                        .map(metric -> group.isEmpty() || metric.isOfViewers()
                                ? BigDecimal.valueOf(metric.of(run))
                                        .stripTrailingZeros()
                                        .toPlainString()
                                : ""));
    }
}
