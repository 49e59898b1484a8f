package dev.headwater.server.media.internal.format;

import dev.headwater.swarm.format.FormatException;

/** A line of a playlist or manifest, which errors and warnings point to. */
public record SourceLine(String path, int line) {
    private static final int MAX_MESSAGE_LENGTH = 3_000;

    public FormatException error(String cause) {
        return new FormatException(this + ": " + shortened(cause));
    }

    /** Leaves out the middle of a message that quotes a very long URI or name. */
    static String shortened(String message) {
        return message.length() <= MAX_MESSAGE_LENGTH
                ? message
                : message.substring(0, MAX_MESSAGE_LENGTH / 2) + "..."
                        + message.substring(message.length() - MAX_MESSAGE_LENGTH / 2);
    }

    @Override
    public String toString() {
        return path + ", line " + line;
    }
}
