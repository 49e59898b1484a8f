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

/** Prints and saves the results of a simulation or a load test. */
public final class ResultOutput {

    private ResultOutput() {}

    /**
     * Checks that the output files can be written, and would overwrite neither an input nor each other. Call it before
     * the run, which may take many minutes.
     */
    public static void check(CommandLine command, List<Path> outputs, List<Path> inputs) throws IOException {
        Set<Path> taken = inputs.stream()
                .map(input -> input.toAbsolutePath().normalize())
                .collect(Collectors.toCollection(HashSet::new));
        for (Path file : outputs) {
            Path absolute = file.toAbsolutePath().normalize();
            if (!taken.add(absolute)) {
                throw new ParameterException(command, file + " is named twice, and would be overwritten");
            }
            if (Files.isDirectory(absolute)) {
                throw new IOException(file + " is a folder; name a file in it");
            }
            Path folder = Files.createDirectories(requireNonNull(absolute.getParent()));
            if (!Files.isWritable(Files.exists(absolute) ? absolute : folder)) {
                throw new AccessDeniedException(file.toString());
            }
        }
    }

    public static void writeReport(CommandLine command, Path file, String html) throws IOException {
        Files.writeString(file, html);
        command.getErr().println("The report is in " + Terminal.plain(file.toString()));
    }

    /** Prints the figures as tables, under a line that says what was run. */
    public static void print(PrintWriter out, Results results) {
        out.println(Terminal.plain(results.experiment().draft().name()) + ": " + Table.caption(results));
        Stream.concat(Stream.of(Table.summary(results)), Table.byGroup(results).stream())
                .forEach(table -> {
                    out.println();
                    Terminal.table(table.alignment(), table.rows()).forEach(out::println);
                });
    }
}
