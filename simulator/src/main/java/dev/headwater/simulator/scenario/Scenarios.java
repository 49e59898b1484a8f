package dev.headwater.simulator.scenario;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.format.Spelling;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Finds a scenario by its name or its file. */
public final class Scenarios {
    public static final List<String> BUILT_IN = List.of(
            "premiere",
            "bitos",
            "steady",
            "decay",
            "mixed",
            "freeloaders",
            "flashcrowd-low",
            "flashcrowd-medium",
            "flashcrowd-high",
            "evening",
            "homes",
            "evening-nat",
            "premiere-buffered",
            "flashcrowd-buffered");

    private Scenarios() {}

    /** A built-in name wins over a file of that name, which can still be given as {@code ./name}. */
    public static Draft find(String nameOrFile) throws IOException {
        boolean looksLikeAFile = nameOrFile.contains(".") || nameOrFile.contains("/");
        if (BUILT_IN.contains(nameOrFile) || (!looksLikeAFile && !Files.isRegularFile(Path.of(nameOrFile)))) {
            return builtIn(nameOrFile);
        }
        Path file = Path.of(nameOrFile);
        if (Files.isDirectory(file)) {
            throw new FormatException(nameOrFile + ": this is a folder, not a scenario file");
        }
        try (InputStream content = Files.newInputStream(file)) {
            String name = file.getFileName().toString().replaceFirst("(?i)(?<=.)\\.ya?ml$", "");
            return ScenarioFile.read(nameOrFile, name, content.readNBytes(ScenarioFile.MAX_BYTES + 1));
        }
    }

    public static Draft builtIn(String name) {
        return ScenarioFile.read(name, name, textOf(name).getBytes(UTF_8));
    }

    /** The YAML text of a built-in scenario. */
    public static String textOf(String name) {
        if (!BUILT_IN.contains(name)) {
            throw Spelling.unknownAmong(name, "a built-in scenario", BUILT_IN);
        }
        try (InputStream content = requireNonNull(Scenarios.class.getResourceAsStream(name + ".yaml"))) {
            return new String(content.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
