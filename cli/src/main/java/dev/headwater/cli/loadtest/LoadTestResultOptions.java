package dev.headwater.cli.loadtest;

import dev.headwater.cli.common.ResultOutput;
import dev.headwater.cli.common.Terminal;
import dev.headwater.loadtest.result.Findings;
import dev.headwater.loadtest.result.Recording;
import dev.headwater.loadtest.result.Requirement;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options that say which requirements a load test must meet, and where its results are written. */
final class LoadTestResultOptions {

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--require",
            paramLabel = "CHECK",
            split = ",",
            description = "Fail unless a field of the JSON result meets this condition, such as 'offload>=0.9'; may"
                    + " be repeated")
    private List<Requirement> requirements = new ArrayList<>();

    @Option(names = "--json", description = "Print JSON in place of the table")
    private boolean json;

    @Option(names = "--report", paramLabel = "FILE", description = "Also write an HTML page with charts")
    private @Nullable Path report;

    void check(List<Path> inputs) throws IOException {
        ResultOutput.check(command.commandLine(), Stream.ofNullable(report).toList(), inputs);
    }

    /** Writes the results, and returns the exit status, which is 1 if the test has failed. */
    int write(Recording recording) throws IOException {
        Findings findings = new Findings(recording, requirements);
        PrintWriter out = command.commandLine().getOut();
        PrintWriter err = command.commandLine().getErr();
        if (json) {
            out.println(findings.json());
        } else {
            ResultOutput.print(out, findings.results());
            out.println();
        }
        findings.notes().forEach(note -> (json ? err : out).println(Terminal.plain(note)));
        if (report != null) {
            ResultOutput.writeReport(command.commandLine(), report, findings.html());
        }
        findings.failures().forEach(failure -> err.println("headwater: " + failure));
        return findings.failures().isEmpty() ? CommandLine.ExitCode.OK : CommandLine.ExitCode.SOFTWARE;
    }
}
