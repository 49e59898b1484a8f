package dev.headwater.system.tools;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.TempFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** Tests the output and the files of the simulate and scenarios commands. */
@Order(StartOrder.BRIEF)
class SimulateIT {
    private static final String SHORT = "--set=title.length=1m";

    @Test
    void jsonHasTheContractsFieldsAndIsTheSameInEveryProcess() {
        Supplier<String> run = () -> Program.headwater(
                        "simulate", "premiere", "--policy", "mpr", "--peers", 20, "--seed", 3, SHORT, "--json")
                .finish()
                .succeeded()
                .output();

        String json = run.get();

        assertThat(run.get()).isEqualTo(json);
        assertThat(Http.json(json).get("viewers").asInt()).isEqualTo(20);
        assertThat(List.of(
                        "originCopies",
                        "offload",
                        "continuity",
                        "perfectShare",
                        "startupMeanSeconds",
                        "startupP95Seconds",
                        "stallSeconds",
                        "queries",
                        "mprHitRate"))
                .allMatch(field -> Http.json(json).path(field).isNumber());
    }

    @Test
    void oneCommandComparesSweepsAndWritesItsFiles() {
        Path folder = TempFiles.folder().resolve("new");

        String table = Program.headwater(
                        "simulate",
                        "premiere",
                        SHORT,
                        "--policy=origin-only,smpr",
                        "--sweep=peers=5,10",
                        "--seeds=2",
                        "--csv",
                        folder.resolve("runs.csv"),
                        "--report",
                        folder.resolve("report.html"))
                .finish()
                .succeeded()
                .output();

        assertThat(table)
                .contains("5 to 10 viewers measured, medians of seeds 1 to 2")
                .containsPattern("10 +origin-only +10.00 ");
        assertThat(folder.resolve("runs.csv")).content().hasLineCount(1 + 2 * 2 * 2);
        assertThat(folder.resolve("report.html")).content().contains("<svg", "Copies sent by the origin");
    }

    @Test
    void aPrintedScenarioRunsAndAMistakeInItGetsItsLine() throws IOException {
        String printed =
                Program.headwater("scenarios", "evening").finish().succeeded().output();
        Path file = Files.writeString(TempFiles.folder().resolve("my evening.yaml"), printed);
        assertThat(Program.headwater("simulate", file, SHORT, "--peers=20")
                        .finish()
                        .succeeded()
                        .output())
                .startsWith("my evening: 20 viewers")
                .contains("fibre");

        Files.writeString(file, printed.replace("peers: 400", "pers: 400"));

        Program.headwater("simulate", file).finish().failedSaying("line 3", "did you mean 'peers'?");
    }
}
