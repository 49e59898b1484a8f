package dev.headwater.swarm.origin;

import dev.headwater.swarm.format.FormatException;
import java.util.Arrays;
import java.util.Locale;

/** How a peer's viewer is doing. */
public enum Standing {
    /** It holds no piece at all: a newcomer, to D'Acunto et al. */
    EMPTY,
    /** It has not begun to play. This or the former is a new peer, to Carlsson et al. */
    STARTING,
    /** It plays, and lacks a piece of this segment or the next. */
    LOW_BUFFER,
    PLAYING;

    public boolean hasBegun() {
        return this == LOW_BUFFER || this == PLAYING;
    }

    String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    static Standing named(String label) {
        return Arrays.stream(values())
                .filter(standing -> standing.label().equals(label))
                .findFirst()
                .orElseThrow(() -> new FormatException("the standing must be empty, starting, low-buffer or playing"));
    }
}
