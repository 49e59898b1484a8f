package dev.headwater.bench.study;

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

/** One study's section of the docs: Markdown tables that set claims beside our figures, and SVG charts. */
public final class StudyReport {
    private final String name;
    private final List<String> rows = new ArrayList<>();
    private final Map<String, Picture> charts = new LinkedHashMap<>();

    private record Picture(String title, String svg) {}

    StudyReport(String name) {
        this.name = name;
    }

    /** Begins a table. If a claim is added before any table, one with the usual headings is begun for it. */
    public void table(List<String> headings) {
        if (!rows.isEmpty()) {
            rows.add("");
        }
        row(headings);
        rows.add("|---".repeat(headings.size()) + "|");
    }

    public void row(List<String> cells) {
        rows.add("| " + String.join(" | ", cells) + " |");
    }

    public void claim(String claim, String figure, boolean holds) {
        if (rows.isEmpty()) {
            table(List.of("The paper", "Headwater", "Holds"));
        }
        row(List.of(claim, figure, holds ? "yes" : "**no**"));
    }

    /** Adds a figure that the paper makes no claim about, but that explains one of its claims. */
    public void note(String question, String figure) {
        rows.add("| *" + question + "* | " + figure + " | |");
    }

    public void chart(String name, LineChart chart) {
        charts.put(name, new Picture(chart.title(), chart.toSvg()));
    }

    public void chart(String name, BarChart chart) {
        charts.put(name, new Picture(chart.title(), chart.toSvg()));
    }

    String toMarkdown() {
        return String.join("\n", rows) + "\n";
    }

    /** Saves the charts, and replaces the text between this study's two marker comments in a page of the docs. */
    void writeInto(Path file, String command) throws IOException {
        String page = Files.readString(file);
        String opening = "<!-- bench/" + command + " " + name + " -->\n";
        int start = page.indexOf(opening);
        int end = page.indexOf("<!-- end -->", start);
        if (start < 0 || end < 0) {
            throw new IOException(file + " has no marks for " + name);
        }
        StringBuilder section = new StringBuilder(toMarkdown()).append('\n');
        for (Map.Entry<String, Picture> chart : charts.entrySet()) {
            String picture = name + "-" + chart.getKey() + ".svg";
            Files.writeString(
                    Files.createDirectories(file.resolveSibling("charts")).resolve(picture),
                    chart.getValue().svg());
            section.append("<img src=\"charts/" + picture + "\" width=\"410\" alt=\""
                    + Markup.escape(chart.getValue().title()) + "\">\n");
        }
        Files.writeString(
                file,
                page.substring(0, start) + opening + section + (charts.isEmpty() ? "" : "\n") + page.substring(end));
    }
}
