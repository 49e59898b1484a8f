package dev.headwater.server.postgres;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.HexFormat;

/** Secrets that are made on first start, and kept where only their owner can read them. */
public final class Secrets {
    private Secrets() {}

    public static String loadOrCreate(Path file) throws IOException {
        if (!Files.exists(file)) {
            // A temporary file is created readable only by its owner, and the atomic move reveals it only when it is
            // complete.
            Path draft = Files.createTempFile(file.toAbsolutePath().getParent(), ".secret", "");
            Files.writeString(draft, generate() + "\n", StandardOpenOption.WRITE, StandardOpenOption.SYNC);
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        }
        return Files.readString(file).strip();
    }

    public static String generate() {
        byte[] random = new byte[24];
        new SecureRandom().nextBytes(random);
        return HexFormat.of().formatHex(random);
    }

    static Path privateFolder(Path folder) throws IOException {
        return Files.setPosixFilePermissions(
                Files.createDirectories(folder), PosixFilePermissions.fromString("rwx------"));
    }
}
