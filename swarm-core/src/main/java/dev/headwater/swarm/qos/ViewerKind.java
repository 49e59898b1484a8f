package dev.headwater.swarm.qos;

import java.util.Locale;

/** The kind of client that a viewer watches with. */
public enum ViewerKind {
    AGENT,
    TAB,
    /**
     * A player on plain HTTP, which is not a peer. It sends no reports, and is known only by the CMCD in its requests.
     */
    PLAIN;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
