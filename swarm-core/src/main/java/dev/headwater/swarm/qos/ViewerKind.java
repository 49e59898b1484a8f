package dev.headwater.swarm.qos;

import java.util.Locale;

/** What a viewer watches through. */
public enum ViewerKind {
    AGENT,
    TAB,
    /** A player that is no peer. It sends no reports, and is known by the CMCD of its requests. */
    PLAIN;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
