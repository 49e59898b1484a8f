package dev.headwater.simulator.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.simulator.experiment.Experiment;
import dev.headwater.simulator.experiment.Results;
import dev.headwater.simulator.experiment.Sweep;
import dev.headwater.simulator.scenario.Draft;
import dev.headwater.simulator.scenario.Scenarios;
import dev.headwater.swarm.policy.Policy;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import javax.xml.parsers.DocumentBuilderFactory;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.xml.sax.InputSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class ReportsTest {
    private static final String NAME = "=1+1,<b>'\"&";

    @TempDir
    private Path folder;

    @Test
    void theNumberOfThreadsChangesNothingAndProgressReachesTheEnd() throws Exception {
        List<Double> progress = new ArrayList<>();

        Results results = swept().run(3, progress::add);

        assertThat(results.points()).isEqualTo(swept().run(1, share -> {}).points());
        assertThat(progress).endsWith(1.0).hasSizeGreaterThan(12);
    }

    @Test
    void jsonGivesEachPointsMediansAndRuns() throws Exception {
        JsonNode json = new JsonMapper().readTree(JsonReport.of(swept().run(1, share -> {})));

        assertThat(json.get("scenario").asString()).isEqualTo(NAME);
        assertThat(json.get("results")
                        .valueStream()
                        .map(point -> point.get("value").asString()
                                + point.get("policy").asString()))
                .containsExactly("4bitos", "4mpr", "6bitos", "6mpr");
        JsonNode last = json.at("/results/3");
        assertThat(last.get("runs").valueStream().map(run -> run.get("seed").asInt()))
                .containsExactly(5, 6, 7);
        assertThat(last.get("runs")
                        .valueStream()
                        .map(run -> run.get("originCopies").asDouble())
                        .sorted())
                .element(1)
                .isEqualTo(last.get("originCopies").asDouble());
        assertThat(last.at("/groups/b/viewers").asInt()).isEqualTo(3);
    }

    @Test
    void csvHasARowForEachRunAndGroupAndNoFormula() throws Exception {
        String csv = CsvReport.of(swept().run(1, share -> {}));

        List<CSVRecord> rows = CSVFormat.RFC4180
                .builder()
                .setHeader()
                .get()
                .parse(new StringReader(csv))
                .getRecords();

        assertThat(rows)
                .hasSize(12 * 3)
                .allMatch(row -> row.isConsistent() && row.get("scenario").equals("'" + NAME));
        assertThat(rows.subList(0, 3))
                .extracting(row -> row.get("group") + row.get("viewers"))
                .containsExactly("4", "a2", "b2");
    }

    @Test
    void everyKindOfPageKeepsTextAsTextLoadsNothingAndHasWellFormedCharts() throws Exception {
        for (Experiment experiment : List.of(
                swept(),
                new Experiment(draft(), List.of(Policy.values()), Optional.empty(), 1, 2),
                new Experiment(draft().with("peers", "1"), List.of(Policy.MPR), Optional.empty(), 1, 1))) {
            String page = HtmlReport.of(experiment.run(1, share -> {}));

            assertThat(page)
                    .contains("&lt;script&gt;", "&lt;b&gt;")
                    .doesNotContain("<script", "<b>", "src=", "href=", "NaN", "Infinity");
            List<String> charts = Pattern.compile("(?s)<svg.*?</svg>")
                    .matcher(page)
                    .results()
                    .map(MatchResult::group)
                    .toList();
            assertThat(charts).hasSizeGreaterThanOrEqualTo(5);
            for (String chart : charts) {
                DocumentBuilderFactory.newInstance()
                        .newDocumentBuilder()
                        .parse(new InputSource(new StringReader(chart)));
            }
        }
    }

    private Experiment swept() throws IOException {
        return new Experiment(draft(), List.of(Policy.BITOS, Policy.MPR), Optional.of(Sweep.parse("peers=4, 6")), 5, 3);
    }

    private Draft draft() throws IOException {
        Path file = Files.writeString(folder.resolve(NAME + ".yaml"), """
                extends: premiere
                description: <script>alert(1)</script>
                peers: 4
                title: {length: 30s}
                groups: {a: {}, b: {upload: 0}}
                """);
        return Scenarios.find(file.toString());
    }
}
