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
            up --policy best                     | The choices are origin-only, bass, sequential,
            up --set cpa-tll=2                   | 'cpa-tll' is not a setting
            up --port 0 --announce-interval 10ms | from 1s to 24h
            up --port 0 --limit anounces=5       | did you mean 'announces'
            up --port 0 --limit pieces=0         | must be 1 or more
            up --trusted-proxy proxy.example     | is not an address or a network
            up --port 0 --tls-key key.pem        | go together
            list --ca-cert nowhere.pem           | no such file
            token film --ttl 400d                | from 1s to 366d
            keys rotate                          | say list, add, or remove
            tracker --port 0                     | --jdbc-url is needed
            tracker --port 0 --jdbc-url pg://x   | must read jdbc:postgresql://
            up --site office=10.1.0.0 | is not NAME=NETWORK
            up --egress-limit 0                  | must be 8kbit or more
            simulate premiere --policy rnpn      | did you mean 'rpnp'?
            simulate premiere --set latency=5ms  | did you mean 'network.latency'?
            simulate premiere --peers 0          | '0' is not a whole number from 1
            simulate premiere --sweep peers      | 'peers' is not a sweep
            simulate premiere --sweep peers=5,x  | 'x' is not a whole number
            simulate premiere --seeds 9999       | from 1 to 2000
            simulate bitos --policy origin-only  | bitos has no origin
            simulate premiere --json --csv -     | cannot both
            up --report-interval 10ms          | from 1s to 5m
            loadtest --viewers 5               | --title
            loadtest --title a --viewers 0     | '0' is not a whole number from 1
            loadtest --title a --require offload | quote it
            loadtest --title a --require ofload>1 | did you mean 'offload'?
            loadtest --title a --shards 2      | needs --shard-index
            loadtest --title a --shard-index 1 | not 1 of 1
            loadtest --title a --start-at noon | 'noon' is not a moment
            demo --viewers 0                     | from 1 to 50
            tracker --redis-url redis.example    | --redis-url: the URL must read redis://
            up --port 0 --redis-url redis://a    | --jdbc-url is needed
            up --s3-endpoint http://a            | --s3-endpoint needs --s3-bucket
            up --s3-bucket a:b                   | --s3-bucket must read
            up --s3-bucket abc --s3-cache-size 1MB | 16MB or more
            up --s3-bucket abc --redis-url redis://a | set HEADWATER_ADMIN_TOKEN
            up --udp-tracker-url http://a:1      | such as udp://
            up --public-tracker-url announce     | is not a URL
            up --drain-time 2h                   | 1h at most
            agent --log-format xml               | is not text or json
            agent --allow-origin www.example     | is not a site's origin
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
    void aMisspeltVariableForAPrivateTitlePublishesNothing() {
        assertThat(run(Map.of("HEADWATER_PRIVAT", "true"), "publish folder --id film"))
                .isEqualTo(2);
        assertThat(errors.toString()).contains("HEADWATER_PRIVAT would leave the title public");
    }

    @Test
    void anErrorNamesTheVariableOrTheOptionThatTheValueCameFrom() {
        run(Map.of("HEADWATER_DRAIN_TIME", "soon"), "tracker");
        run(Map.of("HEADWATER_DRAIN_TIME", "1s"), "tracker --drain-time=later");

        assertThat(errors.toString()).contains("for HEADWATER_DRAIN_TIME: 'soon'", "'--drain-time': 'later'");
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
