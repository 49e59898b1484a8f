package dev.headwater.bench.papers;

import dev.headwater.bench.study.Study;
import dev.headwater.bench.study.Suite;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;

/** The program behind {@code bench/papers}. */
public final class Papers {
    private Papers() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        Map<String, Study> studies = new LinkedHashMap<>();
        studies.put("uedera", new Uedera());
        studies.put("vlavianos", new Vlavianos());
        studies.put("carlsson", new Carlsson());
        studies.put("dacunto", new Dacunto());
        new Suite("papers", "papers.md", studies).run(arguments);
    }
}
