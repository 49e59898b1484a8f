package dev.headwater.server.media;

import dev.headwater.swarm.format.FormatException;

/** A line of a playlist or manifest. */
record Place(String path, int line) {
    FormatException fault(String cause) {
        return new FormatException(this + ": " + cause);
    }

    @Override
    public String toString() {
        return path + ", line " + line;
    }
}
