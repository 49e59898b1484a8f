package dev.headwater.system.rig;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.stream.Collectors;
import tools.jackson.databind.JsonNode;

/**
 * Runs a real Prometheus with the configuration and rules of deploy/. Only the targets differ, and the intervals, which
 * are one second.
 */
public final class Prometheus implements AutoCloseable {

    public static final Path FOLDER = Program.ROOT.resolve("deploy/prometheus");

    private final Program program;
    private final URI url = Ports.urlOf(Ports.free());
    private final Instant began = Instant.now();

    public Prometheus(List<URI> services, int fleetPort) throws IOException {
        Path folder = TempFiles.folder();
        Path configuration = Files.writeString(
                folder.resolve("prometheus.yml"),
                Files.readString(FOLDER.resolve("prometheus.yml"))
                        .replaceAll("_interval: \\d+s", "_interval: 1s")
                        .replaceAll("(\\w+\\.rules\\.yml)", Matcher.quoteReplacement(FOLDER + "/") + "$1")
                        .replace(
                                "127.0.0.1:8080",
                                services.stream().map(URI::getAuthority).collect(Collectors.joining("\", \"")))
                        .replace("127.0.0.1:9464", "127.0.0.1:" + fleetPort));
        program = Program.start(
                Tools.prometheus(),
                "--config.file=" + configuration,
                "--storage.tsdb.path=" + folder.resolve("data"),
                "--web.listen-address=" + url.getAuthority());
    }

    /** Returns the queries of the chosen dashboard files, with the variables filled in as Grafana would. */
    public static List<String> queriesOfPanels(Predicate<String> isWanted) throws IOException {
        List<String> queries = new ArrayList<>();
        for (Path file : Media.filesOf(Program.ROOT.resolve("deploy/grafana/dashboards"))) {
            if (isWanted.test(file.getFileName().toString())) {
                Http.json(Files.readString(file))
                        .findValues("expr")
                        .forEach(query -> queries.add(query.asString()
                                .replace("$__rate_interval", "10s")
                                .replace("$__range", "1h")
                                .replace("$price", "0.05")
                                .replace("$title", ".+")));
            }
        }
        return queries;
    }

    public void awaitFirstScrape() {
        await().atMost(Duration.ofSeconds(60))
                .ignoreExceptions()
                .until(() -> valuesOf("up{job='headwater'}").contains(1.0));
    }

    /** Returns the finite values of all the query's series, at each second since Prometheus started. */
    public List<Double> valuesOf(String query) {
        JsonNode answer = Http.json(Http.get(url + "/api/v1/query_range?step=1&start=" + began + "&end=" + Instant.now()
                + "&query=" + URLEncoder.encode(query, UTF_8)));
        assertThat(answer.get("status").asString()).as("%s: %s", query, answer).isEqualTo("success");
        return answer.at("/data/result")
                .valueStream()
                .flatMap(series -> series.get("values").valueStream())
                .map(sample -> sample.get(1).asString())
                .filter(value -> !value.equals("NaN") && !value.endsWith("Inf"))
                .map(Double::valueOf)
                .toList();
    }

    @Override
    public void close() {
        program.close();
    }
}
