package dev.headwater.system.rig;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.springframework.util.FileSystemUtils;

/**
 * Makes temporary folders, and cleans up when the tests' JVM exits, however a test has ended. It first stops the child
 * processes that are still running, and then deletes the folders.
 */
public final class TempFiles {
    private static final Path ROOT = assertDoesNotThrow(() -> Files.createTempDirectory("headwater-test-"));
    private static final Queue<Program> PROGRAMS = new ConcurrentLinkedQueue<>();

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(TempFiles::closeAll));
    }

    private TempFiles() {}

    public static Path folder() {
        return assertDoesNotThrow(() -> Files.createTempDirectory(ROOT, ""));
    }

    static void closeAtExit(Program program) {
        PROGRAMS.add(program);
    }

    private static void closeAll() {
        PROGRAMS.forEach(Program::askToStop);
        PROGRAMS.forEach(Program::close);
        FileSystemUtils.deleteRecursively(ROOT.toFile());
    }
}
