package dev.headwater.simulator.scenario;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.policy.Setting;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScenarioFileTest {
    private static final String FILE = """
            # A café's premiere
            extends: steady
            peers: 12
            title:
              length: 2m
            groups:
              guests: {share: 25%, upload: 0}
              hosts:
            settings:
              cpa-ttl: 2
            """;

    @Test
    void aFileLiesOverItsBaseAndGroupsOverTheLink() {
        Scenario scenario = read(FILE).build();

        assertThat(scenario.peers()).isEqualTo(12);
        assertThat(scenario.title()).isEqualTo(new Scenario.Title(120_000, 125_000, 250_000));
        assertThat(scenario.groups())
                .containsExactly(
                        new Scenario.Group("guests", 0.25, new Scenario.Access(0, 468_750)),
                        new Scenario.Group("hosts", 0.75, new Scenario.Access(156_250, 468_750)));
        assertThat(scenario.tuning().count(Setting.CPA_TTL)).isEqualTo(2);
        assertThat(scenario.tuning().count(Setting.MAX_NEIGHBOURS)).isEqualTo(80);
    }

    @Test
    void aFileAsPeopleSaveItReadsLikeACleanOne() {
        String marked = (char) 0xfeff + FILE;
        List<byte[]> saved = List.of(
                marked.getBytes(UTF_8),
                marked.getBytes(StandardCharsets.UTF_16LE),
                marked.getBytes(StandardCharsets.UTF_16BE),
                FILE.getBytes(StandardCharsets.ISO_8859_1),
                FILE.replace("\n", "  \r\n\r\n").getBytes(UTF_8),
                FILE.replace("\n", "\r").getBytes(UTF_8),
                FILE.replace(' ', (char) 0xa0).getBytes(UTF_8),
                (FILE + "description:").getBytes(UTF_8),
                ("---\n" + FILE.replace("peers: 12", "\"peers\": '12'").strip()).getBytes(UTF_8),
                FILE.replace("title:\n  length", "title.length").getBytes(UTF_8));

        assertThat(saved)
                .allSatisfy(bytes -> assertThat(
                                ScenarioFile.read("s.yaml", "s", bytes).build())
                        .isEqualTo(read(FILE).build()));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            peers: 5~pears: 6                 | line 2: 'pears' is not a key; did you mean 'peers'?
            title:~  lenght: 2m               | line 2: 'title.lenght' is not a key; did you mean 'title.length'?
            titel:~  length: 2m               | line 1: 'titel' is not a key; did you mean 'title'?
            latency: 5ms                      | did you mean 'network.latency'?
            settings: {cpa-tll: 2}            | did you mean 'settings.cpa-ttl'?
            groups:~  a:~    uplaod: 1mbit    | line 3: 'groups.a.uplaod' is not a key; did you mean 'groups.a.upload'?
            ~arrivals: {pattern: poison}      | line 2: arrivals.pattern: 'poison' is not one of its values; did you
            extends: premier                  | did you mean 'premiere'?
            link: {upload: 4}                 | line 1: link.upload: '4' is not a rate
            origin: {egress-limit: non}       | nor 'none'
            settings: {cpa-ttl: 9}            | line 1: cpa-ttl must be a whole number from 0 to 4
            peers: 100001                     | from 1 to 100000
            peers: 1~peers: 2                 | line 2: 'peers' is given twice
            peers: [1, 2]                     | 'peers' needs one value
            title: 5m                         | 'title' takes keys under it
            nonsense: 1~version: 2            | line 2: this Headwater reads scenarios of version 1, not '2'
            peers: 1~  title: 2               | line 2: this is not YAML
            groups: {=cmd: {}}                | each named with
            title: &a {length: *a}            | needs one value
            just words                        | a list of keys and values
            """)
    void aMistakeIsRefusedWithItsLineAndTheNearestName(String text, String words) {
        assertThatThrownBy(() -> read(text.replace('~', '\n')))
                .isInstanceOf(FormatException.class)
                .hasMessageStartingWith("s.yaml")
                .hasMessageContaining(words);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            groups: {a: {share: 0.5}, b: {share: 0.6}}   | add up to 1.100
            groups: {a: {share: 0.5}}                    | add up to 0.500
            origin: {egress-limit: 0}                    | nobody can send the title
            title: {length: 24h, piece: 1kB}             | 100000 is the limit
            peers: 100000                                | peers times pieces
            measure: {skip-first: 0.5, skip-last: 0.5}   | nobody to measure
            """)
    void valuesThatDoNotGoTogetherAreRefused(String text, String words) {
        assertThatThrownBy(read(text)::build)
                .isInstanceOf(FormatException.class)
                .hasMessageContaining(words);
    }

    @Test
    void aFileThatIsTooLongOrTooDeepIsRefused() {
        assertThatThrownBy(() -> read("#".repeat(ScenarioFile.MAX_BYTES + 1))).hasMessageContaining("64 KiB at most");
        assertThatThrownBy(() -> read("[".repeat(10_000))).isInstanceOf(FormatException.class);
    }

    @Property(seed = "1", tries = 2000)
    void aDamagedFileIsReadOrRefused(@ForAll long seed) {
        Random random = new Random(seed);
        byte[] bytes = Scenarios.textOf(Scenarios.BUILT_IN.get(random.nextInt(10)))
                .replaceAll("#.*\n", "")
                .getBytes(UTF_8);
        String marks = ":{}[]&*!|>'\"%@\\\t\n-.09";
        for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
            bytes[random.nextInt(bytes.length)] =
                    (byte) (random.nextInt(4) > 0 ? marks.charAt(random.nextInt(marks.length())) : random.nextInt(256));
        }

        try {
            assertThat(ScenarioFile.read("s.yaml", "s", bytes).build().peers()).isPositive();
        } catch (FormatException e) {
            assertThat(e).hasMessageStartingWith("s");
        }
    }

    private static Draft read(String text) {
        return ScenarioFile.read("s.yaml", "s", text.getBytes(UTF_8));
    }
}
