package dev.headwater.cli.loadtest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.cli.common.Converters;
import dev.headwater.cli.common.Environment;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class LoadTestCommandTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                     | '' | '' | none
            --rendition a          | '' | '' | a
            --rung a               | '' | '' | a
            ''                     | a  | '' | a
            ''                     | '' | a  | a
            ''                     | a  | b  | a
            --rung a               | b  | '' | a
            --rendition a          | '' | b  | a
            --rendition a --rung b | '' | '' | a
            """)
    void eitherNameChoosesTheRenditionAndAFlagWinsOverAVariable(
            String flags, String variable, String alias, String expected) {
        LoadTestCommand command = new LoadTestCommand();
        CommandLine commandLine = new CommandLine(command);
        Converters.register(commandLine);
        commandLine.setDefaultValueProvider(
                new Environment(Map.of("HEADWATER_RENDITION", variable, "HEADWATER_RUNG", alias), List.of()));

        commandLine.parseArgs(("--title film " + flags).split(" "));

        assertThat(command.rendition().orElse("none")).isEqualTo(expected);
    }

    @Test
    void theHelpShowsTheMainNameFirst() {
        CommandLine commandLine = new CommandLine(new LoadTestCommand());
        commandLine.getCommandSpec().usageMessage().sortSynopsis(false);

        assertThat(commandLine.getUsageMessage(CommandLine.Help.Ansi.OFF))
                .containsSubsequence("[--rendition", "[--rung");
    }
}
