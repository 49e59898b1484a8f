package dev.headwater.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

class WrongCallsTest {
    private final StringWriter errors = new StringWriter();

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            frobnicate                           | 'frobnicate'
            publish a.mp4 --id a/b               | 'a/b' is not a title id
            publish a.mp4                        | --id
            publish a.mp4 --id a                 | set HEADWATER_ADMIN_TOKEN
            list --server origin:8080            | 'origin:8080' is not a URL
            agent --upload-limit 4               | '4' is not a rate
            agent --listen localhost             | is not HOST:PORT
            agent --peer-port 70000              | '70000' is not a port
            up --policy best                     | choose from origin-only, bass, bitos, mpr, smpr
            up --set cpa-tll=2                   | 'cpa-tll' is not a setting
            up --port 0 --announce-interval 10ms | from 1s to 24h
            tracker --port 0                     | --jdbc-url is needed
            tracker --port 0 --jdbc-url pg://x   | must read jdbc:postgresql://
            demo --viewers 0                     | from 1 to 50
            """)
    void aWrongCallGetsOneLineAndStatusTwo(String call, String words) {
        assertThat(run(Map.of(), call)).isEqualTo(2);
        assertThat(errors.toString()).hasLineCount(1).startsWith("headwater: ").contains(words);
    }

    @Test
    void theEnvironmentSetsOptionsAndTheCommandLineWins() {
        Map<String, String> environment = Map.of(
                "HEADWATER_ID",
                "film",
                "HEADWATER_JSON",
                "true",
                "HEADWATER_SERVER",
                "http://a:1/",
                "HEADWATER_ENTRY",
                "x");
        CommandLine commandLine = Headwater.commandLine(environment);

        CommandSpec publish = commandLine
                .parseArgs("publish", "folder", "--entry", "y")
                .subcommand()
                .commandSpec();

        assertThat(Stream.of("--id", "--json", "--server", "--entry")
                        .map(name -> publish.findOption(name).getValue().toString()))
                .containsExactly("film", "true", "http://a:1", "y");
    }

    @Test
    void aBadValueInTheEnvironmentIsAWrongCallToo() {
        assertThat(run(Map.of("HEADWATER_SET", "cpa-ttl=1,upload-slots=many"), "up"))
                .isEqualTo(2);
        assertThat(errors.toString()).contains("upload-slots must be a whole number");
    }

    @Test
    void noCommandAtAllShowsTheCommands() {
        assertThat(Headwater.commandLine(Map.of())
                        .setErr(new PrintWriter(errors))
                        .execute())
                .isEqualTo(2);
        assertThat(errors.toString()).contains("demo", "publish", "agent");
    }

    private int run(Map<String, String> environment, String call) {
        return Headwater.commandLine(environment)
                .setErr(new PrintWriter(errors))
                .execute(call.split(" "));
    }
}
