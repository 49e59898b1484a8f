package dev.headwater.system.rig;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import dev.headwater.server.postgres.EmbeddedDatabase;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.function.Executable;

/**
 * What one start of the product leaves for the later ones: its classes, already parsed, and PostgreSQL's programs and
 * an empty cluster. Together they halve the cost of a start. They are kept until the next build.
 */
final class StartupCache {
    private static final Path TARGET = Program.ROOT.resolve("system-tests/target");
    private static final Path FOLDER = TARGET.resolve("startup-cache-"
            + Program.ROOT.resolve("cli/target/headwater.jar").toFile().lastModified());
    private static final Path POSTGRES = FOLDER.resolve("postgres");
    private static final String ARCHIVE = FOLDER.resolve("classes.jsa") + " -Xlog:disable";

    /** The launcher would split a path with a space in it. */
    private static final boolean CAN_NAME_ARCHIVE = !FOLDER.toString().contains(" ");

    private static final Pattern DATA_OF_UP = Pattern.compile("\nup\n--data[=\n](.*)");

    /** Both begin with the first program of any kind. */
    private static final CompletableFuture<Void> DATABASE = once("database", StartupCache::prepareDatabase);

    private static final CompletableFuture<Void> CLASSES = once("classes", StartupCache::prepareClasses);

    private StartupCache() {}

    /** Returns the options for the JVM. A data folder that is there and empty is also given the database. */
    static String giveTo(List<String> command) throws IOException {
        // Other jars than these cannot use the classes.
        if (!CAN_NAME_ARCHIVE || !command.contains(Program.LAUNCHER.toString())) {
            return "";
        }
        Matcher data = DATA_OF_UP.matcher(String.join("\n", command));
        if (data.find() && Arrays.equals(new File(data.group(1)).list(), new String[0])) {
            giveDatabase(Path.of(data.group(1), "postgres"));
        }
        CLASSES.join();
        return " -XX:SharedArchiveFile=" + ARCHIVE;
    }

    /** To the folder of an embedded PostgreSQL that has yet to start. */
    static Path giveDatabase(Path home) throws IOException {
        DATABASE.join();
        Files.createSymbolicLink(Files.createDirectories(home).resolve("programs"), POSTGRES.resolve("programs"));
        Program.start("cp", "-R", "-p", POSTGRES.resolve("18"), POSTGRES.resolve("password"), home)
                .finish()
                .succeeded();
        return home;
    }

    private static void prepareDatabase() throws IOException {
        EmbeddedDatabase.start(POSTGRES).close();
    }

    /** The demo is the one command that goes through the classes of the services, of agents and of players. */
    private static void prepareClasses() {
        if (!CAN_NAME_ARCHIVE) {
            return;
        }
        String options = Program.JAVA_OPTIONS + " -XX:ArchiveClassesAtExit=" + ARCHIVE;
        try (Program demo = Program.headwaterWith(Map.of("JAVA_OPTS", options), "demo", "--viewers", 2)) {
            URI origin = demo.url();
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> Http.text(origin + "/api/v1/titles/demo").contains("\"peers\":2"));
        }
    }

    private static CompletableFuture<Void> once(String name, Executable preparation) {
        Runnable unlessDone = () -> assertDoesNotThrow(() -> {
            Path done = Files.createDirectories(FOLDER).resolve(name + ".done");
            if (!Files.exists(done)) {
                preparation.execute();
                Files.createFile(done);
            }
        });
        return CompletableFuture.runAsync(unlessDone, task -> new Thread(task, "startup-cache").start());
    }
}
