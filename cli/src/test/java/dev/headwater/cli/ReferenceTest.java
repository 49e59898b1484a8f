package dev.headwater.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/**
 * What the commands say of themselves: their help, their completion, and docs/reference.md, which is written from them.
 */
class ReferenceTest {
    private static final Path PAGE = Path.of("..", "docs", "reference.md");

    private final CommandLine headwater = Headwater.commandLine(Map.of());

    @Test
    void everyCommandDescribesEachOptionAndHasAnExampleOfItself() {
        assertThat(headwater.getSubcommands()).hasSizeGreaterThan(10).allSatisfy((name, command) -> {
            assertThat(command.getUsageMessage(CommandLine.Help.Ansi.OFF))
                    .containsPattern("(?s)\nExample.*headwater " + name + "\\b");
            assertThat(command.getCommandSpec().args()).allMatch(argument -> argument.description().length > 0);
        });
    }

    @Test
    void bashCompletesCommandsOptionsAndPolicies() throws Exception {
        StringWriter script = new StringWriter();
        headwater.setOut(new PrintWriter(script)).execute("completion");

        assertThat(completed(script, "headwater tr")).isEqualTo("tracker");
        assertThat(completed(script, "headwater server --s3-b")).isEqualTo("--s3-bucket");
        assertThat(completed(script, "headwater up --policy ad")).isEqualTo("adaptive");
    }

    @Test
    void thePageIsWhatTheCommandsSay() throws IOException {
        if (Boolean.getBoolean("rewrite")) {
            Files.writeString(PAGE, page());
        }

        assertThat(Files.readString(PAGE))
                .as("the page, which -Drewrite brings up to date")
                .isEqualTo(page());
    }

    private static String completed(StringWriter script, String line) throws Exception {
        Process bash = new ProcessBuilder("bash")
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        try (OutputStream input = bash.getOutputStream()) {
            input.write((script + "\nCOMP_LINE='" + line
                            + "'; COMP_WORDS=($COMP_LINE); COMP_CWORD=$((${#COMP_WORDS[@]} - 1))\n"
                            + "_complete_headwater; echo \"${COMPREPLY[@]}\"\n")
                    .getBytes(UTF_8));
        }
        return new String(bash.getInputStream().readAllBytes(), UTF_8).strip();
    }

    /** An option that several commands have stands once, under all of them. */
    private String page() {
        Map<String, List<String>> commandsByRow = new LinkedHashMap<>();
        StringBuilder page = new StringBuilder("""
                # Reference

                <!-- Written from the code by:
                     mvn test -pl cli -am -Dtest=ReferenceTest -Dsurefire.failIfNoSpecifiedTests=false -Drewrite -->

                Each option can also be set in the environment, `--public-url` as `HEADWATER_PUBLIC_URL`. The keys of
                `--set` are under [policies](policies.md) and [simulation](simulation.md), those of `--limit` under
                [security](security.md#limits), and the metrics on [a page of their own](metrics.md).

                | Command | What it does |
                |---|---|
                """);
        headwater.getSubcommands().forEach((name, command) -> {
            CommandSpec spec = command.getCommandSpec();
            String arguments = spec.positionalParameters().stream()
                    .map(argument -> argument.arity().min() == 0
                            ? " [" + argument.paramLabel() + "]"
                            : " " + argument.paramLabel())
                    .collect(Collectors.joining());
            page.append(row(name + arguments, spec.usageMessage().description()));
            spec.options().stream()
                    .filter(option -> !option.usageHelp() && !option.versionHelp())
                    .map(option -> row(
                            option.longestName() + (option.arity().max() == 0 ? "" : " " + option.paramLabel()),
                            option.description()))
                    .forEach(row -> commandsByRow
                            .computeIfAbsent(row, same -> new ArrayList<>())
                            .add("`" + name + "`"));
        });
        commandsByRow.keySet().stream()
                .collect(Collectors.groupingBy(commandsByRow::get, LinkedHashMap::new, Collectors.joining()))
                .forEach((commands, rows) -> page.append(
                        "\n## " + String.join(", ", commands) + "\n\n| Option | Meaning |\n|---|---|\n" + rows));
        return page.toString();
    }

    private static String row(String call, String[] description) {
        return "| `" + call.replace("|", "\\|") + "` | "
                + String.join(" ", description).replace("|", "\\|") + " |\n";
    }
}
