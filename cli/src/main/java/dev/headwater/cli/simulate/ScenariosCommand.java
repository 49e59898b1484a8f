package dev.headwater.cli.simulate;

import dev.headwater.cli.common.Terminal;
import dev.headwater.simulator.scenario.Scenarios;
import java.io.PrintWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Shows the built-in scenarios. */
@Command(
        name = "scenarios",
        description = "List the built-in scenarios, or print one's file.",
        footer = {
            "",
            "Example, to make one of your own:",
            "  headwater scenarios evening > mine.yaml",
            "  headwater simulate mine.yaml"
        })
public final class ScenariosCommand implements Runnable {
    @Spec
    private CommandSpec command;

    @Parameters(paramLabel = "NAME", arity = "0..1", description = "The scenario to print")
    private @Nullable String name;

    @Override
    public void run() {
        PrintWriter out = command.commandLine().getOut();
        if (name != null) {
            Scenarios.textOf(name).lines().forEach(out::println);
        } else {
            List<List<String>> rows = Scenarios.BUILT_IN.stream()
                    .map(builtIn -> List.of(builtIn, Scenarios.builtIn(builtIn).description()))
                    .toList();
            Terminal.table("ll", rows).forEach(out::println);
        }
    }
}
