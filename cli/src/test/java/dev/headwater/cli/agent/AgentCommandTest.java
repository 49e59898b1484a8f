package dev.headwater.cli.agent;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.cli.common.Converters;
import dev.headwater.cli.common.Environment;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class AgentCommandTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                     | ''    | ''    | false
            --skip-warm-up         | ''    | ''    | true
            --skip-rehearsal       | ''    | ''    | true
            ''                     | true  | ''    | true
            ''                     | ''    | true  | true
            ''                     | false | true  | true
            --skip-rehearsal       | false | ''    | true
            --skip-warm-up         | ''    | false | true
            --skip-warm-up         | ''    | true  | true
            --skip-rehearsal=false | true  | ''    | false
            """)
    void eitherNameSkipsTheWarmUpAndAFlagWinsOverAVariable(
            String flags, String variable, String alias, boolean expected) {
        AgentCommand command = new AgentCommand();
        CommandLine commandLine = new CommandLine(command).setToggleBooleanFlags(true);
        Converters.register(commandLine);
        commandLine.setDefaultValueProvider(new Environment(
                Map.of("HEADWATER_SKIP_WARM_UP", variable, "HEADWATER_SKIP_REHEARSAL", alias), List.of()));

        commandLine.parseArgs(("--no-reports " + flags).split(" "));

        assertThat(command.skipsWarmUp()).isEqualTo(expected);
    }

    @Test
    void theHelpShowsTheMainNameFirst() {
        CommandLine commandLine = new CommandLine(new AgentCommand());
        commandLine.getCommandSpec().usageMessage().sortSynopsis(false);

        assertThat(commandLine.getUsageMessage(CommandLine.Help.Ansi.OFF))
                .containsSubsequence("[--skip-warm-up", "[--skip-rehearsal");
    }
}
