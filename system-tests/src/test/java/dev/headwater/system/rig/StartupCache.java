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
 * Halves the time that the product takes to start in a test. It keeps class data sharing archives for the JVM, and
 * PostgreSQL's unpacked programs with an empty database. All are made once for each build.
 */
final class StartupCache {
    private static final Path TARGET = Program.ROOT.resolve("system-tests/target");
    private static final Path FOLDER = TARGET.resolve("startup-cache-"
            + Program.ROOT.resolve("cli/target/headwater.jar").toFile().lastModified());
    private static final Path POSTGRES = FOLDER.resolve("postgres");
    private static final String ARCHIVE = FOLDER.resolve("classes.jsa") + " -Xlog:disable";

    private static final String AGENT_ARCHIVE = FOLDER.resolve("agent-classes.jsa") + " -Xlog:disable";

    /** The launcher would split a path with a space in it. */
    private static final boolean CAN_NAME_ARCHIVE = !FOLDER.toString().contains(" ");

    private static final Pattern DATA_OF_UP = Pattern.compile("\nup\n--data[=\n](.*)");

    /** Both parts are prepared in the background, from the moment when a test starts its first program. */
    private static final CompletableFuture<Void> DATABASE = once("database", StartupCache::prepareDatabase);

    private static final CompletableFuture<Void> CLASSES = once("classes", StartupCache::prepareClasses);

    private StartupCache() {}

    /**
     * Returns the JVM options that use the class archive. If the command is {@code up} on an empty data folder, it also
     * copies the prepared database there.
     */
    static String applyTo(List<String> command) throws IOException {
        // The archive fits only the checkout's own jars, and not those of an unpacked release.
        if (!CAN_NAME_ARCHIVE || !command.contains(Program.LAUNCHER.toString())) {
            return "";
        }
        Matcher data = DATA_OF_UP.matcher(String.join("\n", command));
        if (data.find() && Arrays.equals(new File(data.group(1)).list(), new String[0])) {
            copyDatabaseTo(Path.of(data.group(1), "postgres"));
        }
        CLASSES.join();
        boolean isAgent = command.indexOf("agent") == command.indexOf(Program.LAUNCHER.toString()) + 1;
        return " -XX:SharedArchiveFile=" + (isAgent ? AGENT_ARCHIVE : ARCHIVE);
    }

    /** Copies the prepared database to the folder of an embedded PostgreSQL that has not started yet. */
    static Path copyDatabaseTo(Path home) throws IOException {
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

    /**
     * Records the class archive from the demo, which is the one command that loads the classes of services, agents and
     * players.
     */
    private static void prepareClasses() {
        if (!CAN_NAME_ARCHIVE) {
            return;
        }
        String options = Program.JAVA_OPTIONS + " -XX:ArchiveClassesAtExit=" + ARCHIVE;
        try (Program demo = Program.headwaterWith(Map.of("JAVA_OPTS", options), "demo", "--viewers", 2)) {
            URI origin = demo.url();
            prepareAgentClasses(origin);
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> Http.text(origin + "/api/v1/titles/demo").contains("\"peers\":2"));
        }
    }

    /** An agent has a class path of its own, and loads nearly all of it in its warm-up. */
    private static void prepareAgentClasses(URI origin) {
        try (Program agent = Program.headwaterWith(
                Map.of("JAVA_OPTS", Program.JAVA_OPTIONS + " -XX:ArchiveClassesAtExit=" + AGENT_ARCHIVE),
                "agent",
                "--server=" + origin,
                "--listen=127.0.0.1:0",
                "--peer-host=127.0.0.1",
                "--cache=" + TempFiles.folder())) {
            agent.url();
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
