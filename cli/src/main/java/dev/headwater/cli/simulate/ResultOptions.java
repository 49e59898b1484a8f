package dev.headwater.cli.simulate;

import dev.headwater.cli.common.ResultOutput;
import dev.headwater.simulator.experiment.Results;
import dev.headwater.simulator.report.CsvReport;
import dev.headwater.simulator.report.HtmlReport;
import dev.headwater.simulator.report.JsonReport;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The options that say where a simulation's results are written. */
final class ResultOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(names = "--json", description = "Print JSON in place of the table")
    private boolean json;

    @Option(
            names = "--csv",
            paramLabel = "FILE",
            description = "Also write every run as CSV; '-' prints it in place of the table")
    private @Nullable Path csv;

    @Option(names = "--report", paramLabel = "FILE", description = "Also write an HTML page with charts")
    private @Nullable Path report;

    void check(Path scenario) throws IOException {
        if (json && printsCsv()) {
            throw new ParameterException(command.commandLine(), "--json and --csv - cannot both have standard output");
        }
        ResultOutput.check(
                command.commandLine(),
                Stream.of(printsCsv() ? null : csv, report)
                        .filter(Objects::nonNull)
                        .toList(),
                List.of(scenario));
    }

    void write(Results results) throws IOException {
        PrintWriter out = command.commandLine().getOut();
        if (json) {
            out.println(JsonReport.of(results));
        } else if (printsCsv()) {
            out.print(CsvReport.of(results));
            out.flush();
        } else {
            ResultOutput.print(out, results);
        }
        if (csv != null && !printsCsv()) {
            Files.writeString(csv, CsvReport.of(results));
        }
        if (report != null) {
            ResultOutput.writeReport(command.commandLine(), report, HtmlReport.of(results));
        }
    }

    private boolean printsCsv() {
        return csv != null && csv.toString().equals("-");
    }
}
