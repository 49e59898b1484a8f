package dev.headwater.system.deployment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.MetricsPage;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Ports;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.Prometheus;
import dev.headwater.system.rig.TempFiles;
import dev.headwater.system.rig.Tools;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/**
 * Tests the Prometheus rules and the Grafana dashboards under deploy/, as far as is possible without Grafana.
 *
 * <p>Every panel's query is run against Prometheus, and the JSON is validated against Grafana's schema package.
 */
class DashboardsIT {

    @Test
    void theRulesPassTheirTestsAndEveryAlertIsTestedAndSaysWhatToDo() throws IOException {
        Program.start(
                        Tools.promtool(),
                        "check",
                        "config",
                        Prometheus.FOLDER.resolve("prometheus.yml"),
                        Prometheus.FOLDER.resolve("compose.yml"))
                .finish()
                .succeeded();
        Program.start(Tools.promtool(), "test", "rules", Prometheus.FOLDER.resolve("rules.test.yml"))
                .finish()
                .succeeded();

        String tests = Files.readString(Prometheus.FOLDER.resolve("rules.test.yml"));
        String manual = Files.readString(Program.ROOT.resolve("docs/monitoring.md"));
        assertThat(Stream.of(rules("alerting").split("- alert: ")).skip(1))
                .isNotEmpty()
                .allSatisfy(alert -> {
                    assertThat(alert).contains("action:");
                    assertThat(List.of(tests, manual))
                            .allSatisfy(text -> assertThat(text)
                                    .contains(alert.lines().findFirst().orElseThrow()));
                });
    }

    @Test
    void theDashboardsFitGrafanasSchema() {
        String report = Program.start(
                        Tools.node(),
                        "--test-reporter=tap",
                        Program.ROOT.resolve("system-tests/src/test/dashboards/schema.test.js"))
                .finish()
                .succeeded()
                .output();

        assertThat(report).contains("# pass 2", "# fail 0");
    }

    @Test
    void afterALoadTestEveryPanelHasDataAndAllCountsAgree() throws IOException {
        Tools.prometheus();
        int fleetPort = Ports.free();
        try (Program origin = Program.headwater(
                        "up",
                        "--data",
                        TempFiles.folder(),
                        "--host",
                        "127.0.0.1",
                        "--port",
                        0,
                        "--report-interval",
                        "1s",
                        "--announce-interval",
                        "2s");
                Prometheus prometheus = new Prometheus(List.of(origin.url()), fleetPort)) {
            Origins.publish(origin.url(), "film", Media.noise(7, 150_000));
            prometheus.awaitFirstScrape();

            Program running = Program.headwater(
                    "loadtest",
                    "--server",
                    origin.url(),
                    "--title",
                    "film",
                    "--viewers",
                    12,
                    "--set",
                    "arrivals.rate=4/s",
                    "--listen",
                    fleetPort,
                    "--json");
            await().atMost(Duration.ofSeconds(60)).until(() -> Http.metric(origin.url(), "headwater_viewers") > 0);
            MetricsPage.assertListsAllOf("Load test", URI.create("http://127.0.0.1:" + fleetPort));
            JsonNode fleet = Http.json(running.finish().succeeded().output());

            // ClusterIT checks the cluster dashboard and the metrics that it shows, because they need replicas.
            String ofACluster = String.join(" ", Prometheus.queriesOfPanels("cluster.json"::equals));
            assertThat(Prometheus.queriesOfPanels(name -> !name.equals("cluster.json")))
                    .hasSizeGreaterThan(50)
                    .allSatisfy(query ->
                            assertThat(prometheus.valuesOf(query)).as(query).isNotEmpty());
            assertThat(Pattern.compile("\\b(headwater|jvm)[_:][\\w:]+")
                            .matcher(rules("alerting"))
                            .results()
                            .filter(name -> !ofACluster.contains(name.group())))
                    .allSatisfy(name -> assertThat(prometheus.valuesOf(name.group()))
                            .as(name.group())
                            .isNotEmpty());
            assertThat(prometheus.valuesOf("sum(headwater_viewers)")).contains(12.0);
            assertThat(prometheus.valuesOf("headwater_swarm_peers")).contains(12.0);
            assertThat(prometheus.valuesOf("sum(headwater_loadtest_viewers{state='playing'})"))
                    .contains(12.0);
            assertThat(prometheus.valuesOf("headwater_title_estimated_peers{title='film'}"))
                    .anyMatch(peers -> peers > 6 && peers < 24);
            assertCountsAgree(origin.url(), fleet);
            assertThat(origin.errors()).doesNotContain("WARN", "ERROR");
        }
    }

    private static void assertCountsAgree(URI origin, JsonNode fleet) {
        double originBytes = fleet.get("originBytes").asDouble();
        assertThat(Http.metric(origin, "headwater_origin_sent_bytes_total"))
                .isCloseTo(originBytes, withinPercentage(2));
        assertThat(Http.metric(origin, "headwater_viewer_received_bytes_total{kind=\"agent\",source=\"origin\""))
                .isCloseTo(originBytes, withinPercentage(2));
        assertThat(Http.metric(origin, "headwater_viewer_received_bytes_total{kind=\"agent\",source=\"peers\""))
                .isPositive()
                .isCloseTo(fleet.get("peerBytes").asDouble(), withinPercentage(10));
        assertThat(Http.metric(origin, "headwater_viewer_watched_seconds_total"))
                .isCloseTo(12 * 14, withinPercentage(10));
        assertThat(Http.metric(origin, "headwater_viewer_parts_total")).isEqualTo(12 * 7 * 3);
        assertThat(Http.metric(origin, "headwater_viewer_cpa_queries_sent_total"))
                .isEqualTo(fleet.get("queries").asDouble());
        assertThat(Http.metric(origin, "headwater_viewer_missing_answers_total"))
                .isPositive()
                .isLessThanOrEqualTo(Http.metric(origin, "headwater_viewer_missing_requests_total"));
        assertThat(Http.metric(origin, "headwater_viewing_startup_seconds_count"))
                .isEqualTo(12);
        assertThat(Http.metric(origin, "headwater_viewing_startup_seconds_sum") / 12)
                .isBetween(0.05, fleet.get("startupMeanSeconds").asDouble());
    }

    private static String rules(String kind) throws IOException {
        return Files.readString(Prometheus.FOLDER.resolve(kind + ".rules.yml"));
    }
}
