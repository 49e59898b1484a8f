package dev.headwater.swarm.origin;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.format.internal.Labels;
import java.util.Arrays;

/** A viewer's playback state, which its peer reports to the origin with each piece request. */
public enum Standing {
    /** The peer holds no piece at all. D'Acunto et al. call it a newcomer. */
    EMPTY,
    /** The viewer has not begun to play. Carlsson et al. call a peer in this state or {@link #EMPTY} a new peer. */
    STARTING,
    /** The viewer is playing, and lacks a piece of the current segment or the next. */
    LOW_BUFFER,
    PLAYING;

    public boolean hasBegun() {
        return this == LOW_BUFFER || this == PLAYING;
    }

    String label() {
        return Labels.of(this);
    }

    static Standing named(String label) {
        return Arrays.stream(values())
                .filter(standing -> standing.label().equals(label))
                .findFirst()
                .orElseThrow(() -> new FormatException("the standing must be empty, starting, low-buffer or playing"));
    }
}
