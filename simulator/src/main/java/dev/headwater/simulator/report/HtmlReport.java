package dev.headwater.simulator.report;

import dev.headwater.simulator.chart.Markup;
import dev.headwater.simulator.experiment.Experiment;
import dev.headwater.simulator.experiment.Results;
import dev.headwater.simulator.scenario.Draft;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Writes results as one HTML page with the tables and the charts. It loads nothing and runs no script. */
public final class HtmlReport {
    private static final String HEAD = """
            <!DOCTYPE html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <style>
            body { font: 15px/1.5 system-ui, sans-serif; color: #1f2933; background: #f5f7f9; margin: 0; }
            main { max-width: 1120px; margin: auto; padding: 24px 16px 48px; }
            h1 { margin: 0; overflow-wrap: anywhere; }
            h2 { font-size: 18px; margin: 32px 0 10px; }
            p { margin: 4px 0; color: #5f6b76; }
            .table, svg { background: white; border: 1px solid #e3e7eb; border-radius: 8px; }
            .table { overflow-x: auto; margin-top: 10px; }
            table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
            th, td { padding: 6px 12px; white-space: nowrap; }
            td { border-top: 1px solid #e3e7eb; }
            .l { text-align: left; }
            .r { text-align: right; }
            .charts { display: grid; gap: 16px; margin-top: 10px; align-items: start; }
            @media (min-width: 860px) { .charts { grid-template-columns: 1fr 1fr; } }
            svg { width: 100%; height: auto; box-sizing: border-box; }
            </style>
            """;

    private static final String LEGEND = "A copy is the title's size."
            + " Offload is the share of the bytes played that the origin was spared."
            + " Continuity is the share of pieces in time, and a perfect viewer had them all in time.";

    private HtmlReport() {}

    public static String of(Results results) {
        return of(results, "simulation", List.of(), keysOf(results.experiment()));
    }

    /**
     * Writes the page for runs of any kind, such as a load test's.
     *
     * @param notes paragraphs to go under the figures
     * @param keys the scenario's keys and values
     */
    public static String of(Results results, String kind, List<String> notes, Map<String, String> keys) {
        Draft draft = results.experiment().draft();
        StringBuilder page = new StringBuilder(HEAD)
                .append(element("title", draft.name() + " - Headwater " + kind))
                .append("<main>\n")
                .append(element("h1", draft.name()))
                .append(element("p", draft.description()))
                .append(element("p", Table.caption(results)))
                .append(table(Table.summary(results)))
                .append(element("p", LEGEND));
        if (!notes.isEmpty()) {
            page.append(element("h2", "Notes"));
            notes.forEach(note -> page.append(element("p", note)));
        }
        Table.byGroup(results)
                .ifPresent(groups -> page.append(element("h2", "By group")).append(table(groups)));
        page.append(element("h2", "Charts"));
        if (results.experiment().seeds() > 1) {
            page.append(element("p", "Whiskers span the seeds. Charts over time show the first seed."));
        }
        page.append("<div class='charts'>\n");
        Charts.of(results).forEach(page::append);
        return page.append("</div>\n")
                .append(element("h2", "Scenario"))
                .append(table(tableOf(keys)))
                .append("</main>\n</html>\n")
                .toString();
    }

    private static Map<String, String> keysOf(Experiment experiment) {
        Map<String, String> values = new LinkedHashMap<>(experiment.draft().withDefaults());
        experiment.sweep().ifPresent(sweep -> values.put(Draft.pathOf(sweep.key()), String.join(", ", sweep.values())));
        return values;
    }

    private static Table tableOf(Map<String, String> values) {
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of("Key", "Value"));
        values.forEach((key, value) -> rows.add(List.of(key, value)));
        return new Table(2, rows);
    }

    private static String table(Table table) {
        StringBuilder html = new StringBuilder("<div class='table'><table>\n");
        for (int row = 0; row < table.rows().size(); row++) {
            String tag = row == 0 ? "th" : "td";
            html.append("<tr>");
            for (int column = 0; column < table.rows().get(row).size(); column++) {
                String cell = Markup.escape(table.rows().get(row).get(column));
                html.append("<" + tag + " class='" + table.alignment().charAt(column) + "'>" + cell + "</" + tag + ">");
            }
            html.append("</tr>\n");
        }
        return html.append("</table></div>\n").toString();
    }

    private static String element(String tag, String text) {
        return "<" + tag + ">" + Markup.escape(text) + "</" + tag + ">\n";
    }
}
