package dev.headwater.cli.simulate;

import static java.util.Objects.requireNonNull;

import dev.headwater.cli.common.Terminal;
import dev.headwater.simulator.experiment.Results;
import dev.headwater.simulator.report.CsvReport;
import dev.headwater.simulator.report.HtmlReport;
import dev.headwater.simulator.report.JsonReport;
import dev.headwater.simulator.report.Table;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Where results go. */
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

    /** Before the work, which may take many minutes, finds what would lose its results or the scenario. */
    void check(Path scenario) throws IOException {
        if (json && printsCsv()) {
            throw new ParameterException(command.commandLine(), "--json and --csv - cannot both have standard output");
        }
        Set<Path> taken = new HashSet<>(Set.of(scenario.toAbsolutePath().normalize()));
        for (Path file : Stream.of(printsCsv() ? null : csv, report)
                .filter(Objects::nonNull)
                .toList()) {
            Path whole = file.toAbsolutePath().normalize();
            if (!taken.add(whole)) {
                throw new ParameterException(command.commandLine(), file + " is named twice, and would be overwritten");
            }
            if (Files.isDirectory(whole)) {
                throw new IOException(file + " is a folder; name a file in it");
            }
            Path folder = Files.createDirectories(requireNonNull(whole.getParent()));
            if (!Files.isWritable(Files.exists(whole) ? whole : folder)) {
                throw new AccessDeniedException(file.toString());
            }
        }
    }

    void write(Results results) throws IOException {
        PrintWriter out = command.commandLine().getOut();
        if (json) {
            out.println(JsonReport.of(results));
        } else if (printsCsv()) {
            out.print(CsvReport.of(results));
            out.flush();
        } else {
            out.println(Terminal.plain(results.experiment().draft().name()) + ": " + Table.caption(results));
            Stream.concat(Stream.of(Table.summary(results)), Table.byGroup(results).stream())
                    .forEach(table -> {
                        out.println();
                        Terminal.table(table.alignment(), table.rows()).forEach(out::println);
                    });
        }
        if (csv != null && !printsCsv()) {
            Files.writeString(csv, CsvReport.of(results));
        }
        if (report != null) {
            Files.writeString(report, HtmlReport.of(results));
            command.commandLine().getErr().println("The report is in " + Terminal.plain(report.toString()));
        }
    }

    private boolean printsCsv() {
        return csv != null && csv.toString().equals("-");
    }
}
