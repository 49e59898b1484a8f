package dev.headwater.swarm.origin;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.format.internal.Labels;
import java.util.Arrays;

/** Why a peer asks the origin, and not its neighbours, for a piece. */
public enum Reason {
    /** Playback cannot begin, or resume after a seek, without the piece. */
    STARTUP,
    /** The piece is about to be played, and no peer has delivered it. */
    DEADLINE,
    /**
     * The piece is not due yet, but no nearby peer holds it. Only this kind of request can be answered with a referral.
     */
    MISSING,
    /** The piece is not due yet, but a reader is blocked on it, and peers are absent or too slow. */
    READER,
    /** The policy treats the origin as a seeder, which may send another of the peer's candidates instead. */
    SEED;

    public String label() {
        return Labels.of(this);
    }

    static Reason named(String label) {
        return Arrays.stream(values())
                .filter(reason -> reason.label().equals(label))
                .findFirst()
                .orElseThrow(
                        () -> new FormatException("the reason must be startup, deadline, missing, reader or seed"));
    }
}
