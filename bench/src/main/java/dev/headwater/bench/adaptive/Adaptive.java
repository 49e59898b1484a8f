package dev.headwater.bench.adaptive;

import dev.headwater.bench.study.Study;
import dev.headwater.bench.study.Suite;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;

/** The program behind {@code bench/adaptive}. */
public final class Adaptive {
    private Adaptive() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        Map<String, Study> studies = new LinkedHashMap<>();
        studies.put("premiere", Targets::premiere);
        studies.put("flashcrowd", Targets::flashCrowd);
        studies.put("evening", Targets::evening);
        studies.put("parts", new Ablations());
        new Suite("adaptive", "performance.md", studies).run(arguments);
    }
}
