package dev.headwater.cli;

import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;

/** Gives the system tests the product's own argument parser, which is private to this package. */
public final class ParsedCommand {
    private ParsedCommand() {}

    /** Returns the subcommand with the values that it would run with. It does not run it. */
    public static CommandSpec of(List<String> arguments, Map<String, String> environment) {
        return Headwater.commandLine(environment)
                .parseArgs(arguments.toArray(String[]::new))
                .subcommand()
                .commandSpec();
    }
}
