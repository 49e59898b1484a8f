package dev.headwater.cli.common;

import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.sql.SQLException;
import java.util.Objects;
import java.util.Optional;

/** Distinguishes the failures that a user can fix from bugs. */
public final class Failures {
    private Failures() {}

    /** Returns a message for the user, however deeply a framework has wrapped the cause. Returns empty for a bug. */
    public static Optional<String> explain(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof FileSystemException file) {
                return Optional.of(file.getFile() + ": " + reasonOf(file));
            }
            if (cause instanceof IOException || cause instanceof FormatException) {
                return Optional.of(Objects.requireNonNullElse(cause.getMessage(), cause.toString()));
            }
            // The class is matched by name, because the agent's archive does not include Flyway.
            if (cause.getClass().getName().endsWith(".FlywayValidateException")) {
                return Optional.of("the database (--jdbc-url) was migrated by another build: "
                        + String.valueOf(cause.getMessage()).replaceAll("\\s+", " "));
            }
            if (cause instanceof SQLException) {
                return Optional.of("cannot use the database: " + cause.getMessage());
            }
        }
        return Optional.empty();
    }

    private static String reasonOf(FileSystemException failure) {
        if (failure instanceof NoSuchFileException) {
            return "no such file or folder";
        } else if (failure instanceof AccessDeniedException) {
            return "permission denied";
        } else if (failure instanceof FileAlreadyExistsException || failure instanceof NotDirectoryException) {
            return "not a folder";
        } else if (failure instanceof FileSystemLoopException) {
            return "a link leads back to a folder above it";
        }
        return Objects.requireNonNullElse(failure.getReason(), "cannot be used");
    }
}
