package dev.headwater.system.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Checks that docs/metrics.md lists the metrics that running programs expose. With -Drewrite it writes the page. */
public final class MetricsPage {
    private static final Path PAGE = Program.ROOT.resolve("docs/metrics.md");
    private static final Pattern FAMILY = Pattern.compile("# HELP headwater_(\\w+) (.*)\n# TYPE \\w+ (\\w+)\n(.*)");
    private static final Pattern LABEL = Pattern.compile("[{,](\\w+)=\"");

    private MetricsPage() {}

    /**
     * Compares one section of the page with a service. It retries, because some series appear only once viewers report.
     */
    public static void assertListsAllOf(String heading, URI service) throws IOException {
        Pattern section = Pattern.compile("(?<=\n## " + heading + "\n\n)(\\|.*\n)*");
        if (Boolean.getBoolean("rewrite")) {
            // A new page has no list of series to wait for, so the viewers get time to send their first reports.
            RealTime.letPass(Duration.ofSeconds(8));
            Files.writeString(
                    PAGE,
                    section.matcher(Files.readString(PAGE)).replaceFirst(Matcher.quoteReplacement(tableOf(service))));
        }
        String listed = section.matcher(Files.readString(PAGE))
                .results()
                .findFirst()
                .orElseThrow()
                .group();
        await().atMost(Duration.ofSeconds(20))
                .untilAsserted(() -> assertThat(listed)
                        .as("the page, which -Drewrite brings up to date")
                        .isEqualTo(tableOf(service)));
    }

    private static String tableOf(URI service) {
        return FAMILY.matcher(Http.text(service + "/metrics"))
                .results()
                // Micrometer adds a "_max" gauge to every histogram, and the page leaves those out.
                .filter(family -> !family.group(1).endsWith("_max"))
                .map(family -> "| `" + family.group(1) + labelsIn(family.group(4)) + "` | " + family.group(3) + " | "
                        + family.group(2) + " |\n")
                .collect(Collectors.joining("", "| Metric | Type | Meaning |\n|---|---|---|\n", ""));
    }

    private static String labelsIn(String series) {
        List<String> names = LABEL.matcher(series)
                .results()
                .map(label -> label.group(1))
                .filter(name -> !name.equals("le"))
                .toList();
        return names.isEmpty() ? "" : "{" + String.join(",", names) + "}";
    }
}
