package dev.headwater.cli.ffmpeg;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.cli.common.Lifetime;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs ffmpeg or ffprobe, as found on the PATH. */
record Tool(Path program) {
    static final String HOW_TO_GET =
            "install it with 'apt install ffmpeg' or 'brew install ffmpeg', or from https://ffmpeg.org/download.html";

    /** Whether a run succeeded, and its last lines of error output. A successful run may have those too. */
    record Result(boolean succeeded, String errorText) {}

    static Optional<Tool> find(String name) {
        return Stream.of(Objects.toString(System.getenv("PATH"), "").split(File.pathSeparator))
                .map(folder -> Path.of(folder, name).toAbsolutePath())
                .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
                .findFirst()
                .map(Tool::new);
    }

    /** Returns the options that open a local file whatever its name, and stop it from making ffmpeg use the network. */
    static List<String> input(Path file) {
        return List.of("-protocol_whitelist", "file", "-i", "file:" + file.toAbsolutePath());
    }

    /** Runs it to its end, or until this process is told to stop. */
    Result run(List<String> arguments, @Nullable Path folder, Consumer<String> output) throws IOException {
        List<String> command = new ArrayList<>(List.of(program.toString(), "-v", "error"));
        command.addAll(arguments);
        Path errors = Files.createTempFile("headwater-ffmpeg-", ".log");
        try (Lifetime lifetime = new Lifetime()) {
            lifetime.<AutoCloseable>start(() -> () -> Files.deleteIfExists(errors));
            Process process = new ProcessBuilder(command)
                    .directory(folder == null ? null : folder.toFile())
                    .redirectError(errors.toFile())
                    .start();
            lifetime.<AutoCloseable>start(() -> process::destroyForcibly);
            process.getOutputStream().close();
            try (BufferedReader lines = process.inputReader(UTF_8)) {
                for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                    output.accept(line);
                }
            }
            boolean succeeded = process.waitFor() == 0;
            String errorText = lastLinesOf(errors);
            return new Result(succeeded, succeeded || !errorText.isEmpty() ? errorText : "it gave no reason");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException(program.getFileName() + " was stopped");
        }
    }

    private static String lastLinesOf(Path log) throws IOException {
        List<String> lines = new String(Files.readAllBytes(log), UTF_8)
                .lines()
                .filter(line -> !line.isBlank())
                .toList();
        return String.join("; ", lines.subList(Math.max(0, lines.size() - 3), lines.size()));
    }
}
