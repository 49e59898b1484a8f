package dev.headwater.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

class BooleanFlagsTest {
    @ParameterizedTest
    @CsvSource({
        "'', '', false",
        "'', true, true",
        "--private, '', true",
        "--private, true, true",
        "--private, false, true",
        "--private=false, true, false"
    })
    void aFlagMeansTheSameWhateverItsVariableSays(String flag, String variable, boolean expected) {
        boolean isPrivate = Headwater.commandLine(Map.of("HEADWATER_PRIVATE", variable))
                .parseArgs(("publish film.mp4 --id film " + flag).split(" "))
                .subcommand()
                .commandSpec()
                .findOption("--private")
                .getValue();

        assertThat(isPrivate).isEqualTo(expected);
    }

    /** picocli toggles a flag from its field's first value, and fails if that is null. */
    @Test
    void everyFlagOfEveryCommandStartsAsFalse() {
        assertThat(flagsOf(Headwater.commandLine(Map.of())))
                .hasSizeGreaterThan(10)
                .allSatisfy(flag -> assertThat(flag.<Object>getValue())
                        .as(flag.longestName())
                        .isEqualTo(false));
    }

    private static Stream<OptionSpec> flagsOf(CommandLine command) {
        return Stream.concat(
                command.getCommandSpec().options().stream()
                        .filter(option -> option.typeInfo().isBoolean()),
                command.getSubcommands().values().stream().flatMap(BooleanFlagsTest::flagsOf));
    }
}
