package dev.headwater.swarm.origin;

import dev.headwater.swarm.format.FormatException;
import java.util.Arrays;
import java.util.Locale;

/** Why a peer asks the origin, and not its neighbours, for a piece. */
public enum Reason {
    /** Playback cannot begin, or go on after a seek, without it. */
    STARTUP,
    /** Its time is about to come, and no peer has brought it. */
    DEADLINE,
    /** It has time to spare, but no peer nearby holds it. Only such a request is ever referred. */
    MISSING,
    /** It has time to spare, but a reader waits for it and the peers are absent or too slow. */
    READER,
    /** The policy takes the origin for a seeder, which may send another of the peer's candidates instead. */
    SEED;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    static Reason named(String label) {
        return Arrays.stream(values())
                .filter(reason -> reason.label().equals(label))
                .findFirst()
                .orElseThrow(
                        () -> new FormatException("the reason must be startup, deadline, missing, reader or seed"));
    }
}
