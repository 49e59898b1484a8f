package dev.headwater.loadtest.result;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.headwater.loadtest.fleet.Strain;
import dev.headwater.simulator.result.Outcome;
import dev.headwater.simulator.result.Run;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.random.SeededRandom;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class FindingsTest {

    private static final Strain EASY = new Strain(0.01, 0, 0, 0.2, 1, false);

    private final Recording first = shard(0, 1, 0, EASY);
    private final Recording second = shard(1, 1, 1_000, new Strain(0.9, 0, 0, 0.99, 1, false));

    @Test
    void shardsMergeOnOneClockAndTheWorstStrainCounts() {
        Findings merged = new Findings(Recording.merge(List.of(second, first)), List.of());
        JsonNode json = new JsonMapper().readTree(merged.json());

        assertThat(json.get("viewers").asInt()).isEqualTo(2);
        assertThat(json.get("offload").asDouble()).isEqualTo(0.8);
        assertThat(json.get("failedRequests").asInt()).isEqualTo(6);
        assertThat(json.at("/generator/bottleneck").asBoolean()).isTrue();
        assertThat(json.has("recording") || json.has("mprHitRate")).isFalse();
        assertThat(merged.recording().run().samples())
                .containsExactly(new Run.Sample(1.5, 2, 150 + 50), new Run.Sample(3, 1, 400));
        assertThat(merged.html()).contains("was a bottleneck", "&lt;b&gt;").doesNotContain("<b>");
    }

    @Test
    void shardsThatDoNotMakeOneTestAreRefused() {
        assertThatThrownBy(() -> Recording.merge(List.of(first))).hasMessage("shard 1 of 2 is missing");
        assertThatThrownBy(() -> Recording.merge(List.of(first, first, second)))
                .hasMessage("shard 0 of 2 is there twice");
        assertThatThrownBy(() -> Recording.merge(List.of(first, shard(1, 2, 0, EASY))))
                .hasMessageContaining("different tests");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16", "x-UTF-16LE-BOM"})
    void aShardIsReadBackAsAnyShellSavesIt(String encoding) {
        String saved = (encoding.equals("UTF-8") ? "\uFEFF" : "")
                + new Findings(first, List.of()).json().replace("\n", "\r\n");

        assertThat(Findings.recordingIn(saved.getBytes(Charset.forName(encoding))))
                .isEqualTo(first);
    }

    @Property(seed = "1", tries = 1000)
    void aDamagedShardIsRefusedOrReported(@ForAll long seed) {
        SeededRandom random = new SeededRandom(seed);
        String[] lines = new Findings(first, List.of()).json().split("\n");
        int line = random.nextInt(lines.length);
        lines[line] = lines[line].replaceFirst(
                ": [^,{\\[]+",
                ": " + List.of("null", "-1", "[]", "\"x\"", "1e999").get(random.nextInt(5)));

        Throwable thrown = catchThrowable(() -> {
            Recording read = Findings.recordingIn(String.join("\n", lines).getBytes(UTF_8));
            Findings findings =
                    new Findings(Recording.merge(List.of(read, second)), List.of(Requirement.parse("stallSeconds<0")));
            assertThat(findings.json() + findings.html()).contains("viewers");
        });

        assertThat(thrown)
                .satisfiesAnyOf(
                        none -> assertThat(none).isNull(),
                        refusal -> assertThat(refusal).isInstanceOf(FormatException.class));
    }

    @ParameterizedTest
    @CsvSource({
        "offload>=0.8, true",
        "offload > 80%, false",
        "offload<=.8, true",
        "continuity==0.9, true",
        "stallSeconds<1.5, false",
        "failedRequests=3, true"
    })
    void aRequirementDecides(String text, boolean met) {
        assertThat(new Findings(first, List.of(Requirement.parse(text))).failures())
                .hasSize(met ? 0 : 1);
    }

    @Property(seed = "2", tries = 1000)
    void anyTextIsRefusedOrIsARequirementThatReadsBack(@ForAll long seed) {
        SeededRandom random = new SeededRandom(seed);
        List<String> parts = List.of(">", "<", "=", " ", "-", ".", "9", "0.5", "%", "e9");
        String text = IntStream.range(0, 1 + random.nextInt(4))
                .mapToObj(part -> parts.get(random.nextInt(parts.size())))
                .collect(Collectors.joining("", "offload", ""));

        Throwable thrown = catchThrowable(
                () -> assertThat(Requirement.parse(Requirement.parse(text).toString()))
                        .isEqualTo(Requirement.parse(text)));

        assertThat(thrown)
                .satisfiesAnyOf(
                        none -> assertThat(none).isNull(),
                        refusal -> assertThat(refusal)
                                .isInstanceOf(FormatException.class)
                                .hasMessageMatching("'offload.*' is not a (requirement|figure).*"));
    }

    private static Recording shard(int index, long seed, long zeroMillis, Strain strain) {
        Recording.Subject subject = new Recording.Subject(
                "film", "00", "adaptive", false, 1_000, "s", "<b>", Map.of("peers", "2"), List.of(), seed, 2);
        Run run = new Run(
                seed,
                1_000,
                List.of(new Outcome("all", true, true, 0.5, 1.5, 0, 0, 10, 1, 1_000)),
                new Run.Traffic(Map.of("http", 200L), 800, 4, 0, 0),
                List.of(new Run.Sample(1, 1, 100), new Run.Sample(2, 1, 200)));
        return new Recording(1, subject, List.of(index), zeroMillis, 2, run, 0, Map.of("status 503", 3L), 0, strain);
    }
}
