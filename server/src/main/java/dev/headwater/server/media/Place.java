package dev.headwater.server.media;

import dev.headwater.swarm.format.FormatException;

/** A line of a playlist or manifest. */
record Place(String path, int line) {
    private static final int LONGEST_MESSAGE = 3_000;

    FormatException fault(String cause) {
        return new FormatException(this + ": " + shortened(cause));
    }

    /** Leaves out the middle of a message that quotes a very long URI or name. */
    static String shortened(String message) {
        return message.length() <= LONGEST_MESSAGE
                ? message
                : message.substring(0, LONGEST_MESSAGE / 2) + "..."
                        + message.substring(message.length() - LONGEST_MESSAGE / 2);
    }

    @Override
    public String toString() {
        return path + ", line " + line;
    }
}
