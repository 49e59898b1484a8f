package dev.headwater.swarm.tracker;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.RequestTarget;
import org.jspecify.annotations.Nullable;

/**
 * A viewer's playback position, which it sends with an announce so that the tracker can return peers near it.
 *
 * @param track an index into the timeline's tracks
 * @param reachable false once the peer has reason to think that it cannot be dialled
 */
public record Whereabouts(int track, int positionMillis, boolean reachable) {
    public Whereabouts {
        if (track < 0 || positionMillis < 0) {
            throw new FormatException("a peer's track and position cannot be negative");
        }
    }

    static @Nullable Whereabouts fromQuery(RequestTarget request) {
        return request.value("hw_position").isEmpty()
                ? null
                : new Whereabouts(
                        Announce.clamped(request.requiredNumber("hw_track")),
                        Announce.clamped(request.requiredNumber("hw_position")),
                        request.requiredNumber("hw_reachable") != 0);
    }

    String toQuery() {
        return "hw_track=" + track + "&hw_position=" + positionMillis + "&hw_reachable=" + (reachable ? 1 : 0);
    }
}
