package dev.headwater.cli.rig;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What one start of the product leaves for the later ones: its classes, already parsed, and PostgreSQL's programs,
 * already unpacked. Together they halve the cost of a start. One fork prepares them, and until then all go without.
 */
final class HeadStart {
    private static final Path TARGET = Program.ROOT.resolve("cli/target");
    private static final Path FOLDER = TARGET.resolve(
            "head-start-" + TARGET.resolve("headwater.jar").toFile().lastModified());
    private static final Path READY = FOLDER.resolve("ready");
    private static final String ARCHIVE = FOLDER.resolve("classes.jsa") + " -Xlog:disable";

    private HeadStart() {}

    /** Returns the options for the JVM. A data folder that is there and empty is also lent the programs. */
    static String giveTo(List<String> command) throws IOException {
        // The launcher would split a path with a space in it.
        if (!FOLDER.toString().contains(" ") && FOLDER.toFile().mkdir()) {
            prepare();
        }
        if (!Files.exists(READY)) {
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
            Files.createSymbolicLink(
                    Files.createDirectories(home).resolve("programs"), FOLDER.resolve("postgres/programs"));
        }
        return home;
    }

    private static void prepare() throws IOException {
        Map<String, String> dumping =
                Map.of("JAVA_OPTS", Program.JAVA_OPTIONS + " -XX:ArchiveClassesAtExit=" + ARCHIVE);
        try (Program up = Program.headwaterWith(dumping, "up", "--data", FOLDER, "--host=127.0.0.1", "--port=0")) {
            Http.get(up.url() + "/api/v1/titles");
        }
        Files.createFile(READY);
    }
}
