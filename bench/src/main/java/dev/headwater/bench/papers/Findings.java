package dev.headwater.bench.papers;

import dev.headwater.simulator.chart.BarChart;
import dev.headwater.simulator.chart.LineChart;
import dev.headwater.simulator.chart.Markup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What one study found: its claims beside our figures, and its charts. */
final class Findings {
    private final String paper;
    private final List<String> rows = new ArrayList<>(List.of("| The paper | Headwater | Holds |", "|---|---|---|"));
    private final Map<String, Picture> charts = new LinkedHashMap<>();

    private record Picture(String title, String svg) {}

    Findings(String paper) {
        this.paper = paper;
    }

    void claim(String claim, String figure, boolean holds) {
        rows.add("| " + claim + " | " + figure + " | " + (holds ? "yes" : "**no**") + " |");
    }

    /** A figure that the paper makes no claim about, but that explains one. */
    void aside(String question, String figure) {
        rows.add("| *" + question + "* | " + figure + " | |");
    }

    void chart(String name, LineChart chart) {
        charts.put(name, new Picture(chart.title(), chart.toSvg()));
    }

    void chart(String name, BarChart chart) {
        charts.put(name, new Picture(chart.title(), chart.toSvg()));
    }

    String claims() {
        return String.join("\n", rows) + "\n";
    }

    /** Saves the charts, and replaces what stands between this paper's two marks in the policies page. */
    void writeInto(Path docs) throws IOException {
        Path file = docs.resolve("policies.md");
        String page = Files.readString(file);
        String opening = "<!-- bench/papers " + paper + " -->\n";
        int start = page.indexOf(opening);
        int end = page.indexOf("<!-- end -->", start);
        if (start < 0 || end < 0) {
            throw new IOException(file + " has no marks for " + paper);
        }
        StringBuilder section = new StringBuilder(claims()).append('\n');
        for (Map.Entry<String, Picture> chart : charts.entrySet()) {
            String name = paper + "-" + chart.getKey() + ".svg";
            Files.writeString(
                    Files.createDirectories(docs.resolve("charts")).resolve(name),
                    chart.getValue().svg());
            section.append("<img src=\"charts/" + name + "\" width=\"410\" alt=\""
                    + Markup.escape(chart.getValue().title()) + "\">\n");
        }
        Files.writeString(file, page.substring(0, start) + opening + section + "\n" + page.substring(end));
    }
}
