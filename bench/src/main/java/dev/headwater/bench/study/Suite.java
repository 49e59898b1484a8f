package dev.headwater.bench.study;

import static java.util.Objects.requireNonNull;

import dev.headwater.swarm.format.Spelling;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * The studies behind one command.
 *
 * @param command its name under {@code bench/}
 * @param page the page of the docs that the results are written into
 */
public record Suite(String command, String page, Map<String, Study> studies) {
    /** The arguments are the docs folder, and then the studies to run, or none for all. */
    public void run(String[] arguments) throws IOException, InterruptedException {
        List<String> chosen =
                arguments.length > 1 ? List.of(arguments).subList(1, arguments.length) : List.copyOf(studies.keySet());
        for (String name : chosen) {
            if (!studies.containsKey(name)) {
                System.err.println(command + ": "
                        + Spelling.unknownAmong(name, "a study", studies.keySet())
                                .getMessage());
                System.exit(2);
            }
        }
        for (String name : chosen) {
            StudyReport report = new StudyReport(name);
            requireNonNull(studies.get(name)).run(report);
            System.out.println(name + "\n\n" + report.toMarkdown());
            report.writeInto(Path.of(arguments[0], page), command);
        }
    }
}
