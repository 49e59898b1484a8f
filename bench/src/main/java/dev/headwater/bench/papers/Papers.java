package dev.headwater.bench.papers;

import static java.util.Objects.requireNonNull;

import dev.headwater.swarm.format.Spelling;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The program behind {@code bench/papers}. Its arguments are the docs folder, and then the papers to run, or none for
 * all.
 */
public final class Papers {
    private Papers() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        Map<String, Study> studies = new LinkedHashMap<>();
        studies.put("uedera", new Uedera());
        studies.put("vlavianos", new Vlavianos());
        studies.put("carlsson", new Carlsson());
        studies.put("dacunto", new Dacunto());
        List<String> chosen =
                arguments.length > 1 ? List.of(arguments).subList(1, arguments.length) : List.copyOf(studies.keySet());
        for (String name : chosen) {
            if (!studies.containsKey(name)) {
                System.err.println("papers: "
                        + Spelling.unknownAmong(name, "a paper", studies.keySet())
                                .getMessage());
                System.exit(2);
            }
        }
        for (String name : chosen) {
            Findings findings = new Findings(name);
            requireNonNull(studies.get(name)).run(findings);
            System.out.println(name + "\n\n" + findings.claims());
            findings.writeInto(Path.of(arguments[0]));
        }
    }
}
