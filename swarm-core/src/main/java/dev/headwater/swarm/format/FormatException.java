package dev.headwater.swarm.format;

import static java.util.Objects.requireNonNull;

/** Input that breaks its format. The message names the cause in words fit to show. */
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
