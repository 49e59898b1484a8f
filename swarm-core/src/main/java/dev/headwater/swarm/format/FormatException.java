package dev.headwater.swarm.format;

import static java.util.Objects.requireNonNull;

/** Thrown for malformed input. The message gives the cause in words that can be shown to a user. */
public final class FormatException extends RuntimeException {
    public FormatException(String message) {
        super(message);
    }

    public FormatException(String message, Throwable cause) {
        super(message, cause);
    }

    @Override
    public String getMessage() {
        return requireNonNull(super.getMessage());
    }
}
