package dev.headwater.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
}
