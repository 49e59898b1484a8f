package dev.headwater.system.rig;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Stands in for the container image where there is no Docker. It follows the lines of deploy/Dockerfile, and lays out
 * the image's files in a folder.
 */
public final class StagedImage {
    private static StagedImage staged;

    private final Path root = TempFiles.folder();
    private final Map<String, String> environment = new HashMap<>();
    private final List<String> entrypoint = new ArrayList<>();
    private final List<Path> layers = new ArrayList<>();
    private String user = "root";

    private StagedImage() throws IOException {
        Path build = TempFiles.folder();
        for (String line : Files.readAllLines(Program.ROOT.resolve("deploy/Dockerfile"))) {
            String[] words = line.split(" ");
            String rest = line.substring(line.indexOf(' ') + 1);
            if (line.contains("deploy/make-layers")) {
                Program.start(Program.ROOT.resolve(words[words.length - 2]), build + words[words.length - 1])
                        .finish()
                        .succeeded();
            } else if (line.startsWith("COPY --from=build")) {
                layers.add(Path.of(build + words[2]));
                Files.createDirectories(Path.of(root + words[3]));
                Program.start("cp", "-R", "-l", build + words[2] + ".", root + words[3])
                        .finish()
                        .succeeded();
            } else if (line.startsWith("ENV ")) {
                environment.put(rest.split("=", 2)[0], rest.split("=", 2)[1].replace("\"", ""));
            } else if (line.startsWith("ENTRYPOINT ")) {
                Http.json(rest).forEach(word -> entrypoint.add(root + word.asString()));
            } else if (line.startsWith("USER ")) {
                user = rest;
            }
        }
    }

    public static synchronized StagedImage staged() throws IOException {
        staged = staged == null ? new StagedImage() : staged;
        return staged;
    }

    public String user() {
        return user;
    }

    /** Returns the folders of the image's layers, in the order in which the Dockerfile adds them. */
    public List<Path> layers() {
        return layers;
    }

    /** Runs the image's entry point, with a new, empty folder in place of the volume at /data. */
    public Program run(Map<String, String> settings, List<String> arguments) {
        Map<String, String> all = new HashMap<>(environment);
        all.putAll(settings);
        all.replaceAll(
                (name, value) -> value.equals("/data") ? TempFiles.folder().toString() : value);
        all.merge("JAVA_OPTS", Program.JAVA_OPTIONS, (own, more) -> own + " " + more);
        return new Program(
                all, Stream.concat(entrypoint.stream(), arguments.stream()).toList());
    }
}
