package dev.headwater.cli.rig;

import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What one start of the product leaves for the later ones: its classes, already parsed, and PostgreSQL's programs,
 * already unpacked. Together they halve the cost of a start. One fork prepares them, and the others wait if they must.
 */
final class HeadStart {
    private static final Path TARGET = Program.ROOT.resolve("cli/target");
    private static final Path FOLDER = TARGET.resolve(
            "head-start-" + TARGET.resolve("headwater.jar").toFile().lastModified());
    private static final Path READY = FOLDER.resolve("ready");
    private static final Path PROGRAMS = FOLDER.resolve("programs");
    private static final Path LAUNCHER = Program.ROOT.resolve("headwater");
    private static final String ARCHIVE = FOLDER.resolve("classes.jsa") + " -Xlog:disable";

    private static boolean isPreparing;

    private HeadStart() {}

    /** Returns the options for the JVM. A data folder that is there and empty is also lent the programs. */
    static String giveTo(List<String> command) throws IOException {
        // The launcher would split a path with a space in it, and other jars than these cannot use the classes.
        if (FOLDER.toString().contains(" ") || !command.contains(LAUNCHER.toString()) || !awaitReady()) {
            return "";
        }
        Matcher data = Pattern.compile("\nup\n--data[=\n](.*)").matcher(String.join("\n", command));
        if (data.find() && Arrays.equals(new File(data.group(1)).list(), new String[0])) {
            lendPrograms(Path.of(data.group(1), "postgres"));
        }
        return " -XX:SharedArchiveFile=" + ARCHIVE;
    }

    /** To the folder of an embedded PostgreSQL that has yet to start. */
    static Path lendPrograms(Path home) throws IOException {
        if (Files.exists(READY)) {
            Files.createSymbolicLink(Files.createDirectories(home).resolve("programs"), PROGRAMS);
        }
        return home;
    }

    /** False for the start that prepares, and for all if that has failed. */
    private static synchronized boolean awaitReady() throws IOException {
        if (isPreparing) {
            return false;
        }
        Path tried = Files.createDirectories(FOLDER).resolve("tried");
        try (FileChannel mark = FileChannel.open(tried, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            mark.lock();
            if (mark.size() == 0) {
                mark.write(ByteBuffer.allocate(1));
                isPreparing = true;
                prepare();
            }
        } finally {
            isPreparing = false;
        }
        return Files.exists(READY);
    }

    /** The demo is the one command that goes through the classes of the services, of agents and of players. */
    private static void prepare() throws IOException {
        Path temporary = Files.createDirectory(FOLDER.resolve("temporary"));
        String options =
                Program.JAVA_OPTIONS + " -Djava.io.tmpdir=" + temporary + " -XX:ArchiveClassesAtExit=" + ARCHIVE;
        try (Program demo = Program.headwaterWith(Map.of("JAVA_OPTS", options), "demo", "--viewers", 2)) {
            URI origin = demo.url();
            String copy = "cp -R -p \"$0\"/headwater-demo-*/origin/postgres/programs \"$1\"";
            Program.start("sh", "-c", copy, temporary, PROGRAMS).finish().succeeded();
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> Http.text(origin + "/api/v1/titles/demo").contains("\"peers\":2"));
        }
        Files.createFile(READY);
    }
}
