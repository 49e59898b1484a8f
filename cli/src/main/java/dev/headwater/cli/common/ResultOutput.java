package dev.headwater.cli.common;

import static java.util.Objects.requireNonNull;

import dev.headwater.simulator.experiment.Results;
import dev.headwater.simulator.report.Table;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** Where the results of a simulation or a load test go. */
public final class ResultOutput {

    private ResultOutput() {}

    /** Before the work, which may take many minutes, finds what would lose its results or its inputs. */
    public static void check(CommandLine command, List<Path> outputs, List<Path> inputs) throws IOException {
        Set<Path> taken = inputs.stream()
                .map(input -> input.toAbsolutePath().normalize())
                .collect(Collectors.toCollection(HashSet::new));
        for (Path file : outputs) {
            Path whole = file.toAbsolutePath().normalize();
            if (!taken.add(whole)) {
                throw new ParameterException(command, file + " is named twice, and would be overwritten");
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

    public static void writeReport(CommandLine command, Path file, String html) throws IOException {
        Files.writeString(file, html);
        command.getErr().println("The report is in " + Terminal.plain(file.toString()));
    }

    /** The figures as tables, under a line that says what was run. */
    public static void print(PrintWriter out, Results results) {
        out.println(Terminal.plain(results.experiment().draft().name()) + ": " + Table.caption(results));
        Stream.concat(Stream.of(Table.summary(results)), Table.byGroup(results).stream())
                .forEach(table -> {
                    out.println();
                    Terminal.table(table.alignment(), table.rows()).forEach(out::println);
                });
    }
}
