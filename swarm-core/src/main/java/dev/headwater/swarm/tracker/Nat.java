package dev.headwater.swarm.tracker;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.format.internal.Labels;
import java.util.Arrays;

/** What stands between an agent and the internet. It decides which other agents it can trade with. */
public enum Nat {
    /** Nothing: it has a public address, or a port that its router forwards. */
    OPEN,
    /** A router that uses one public UDP port for all destinations, so that hole punching works. */
    CONE,
    /** A router that takes a new public port for each destination. */
    SYMMETRIC,
    /** A router or firewall that passes no UDP. */
    NO_UDP,
    /** Not known yet. Such an agent is offered to everybody, and tries everybody. */
    UNKNOWN;

    public static Nat named(String label) {
        return Arrays.stream(values())
                .filter(nat -> nat.label().equals(label))
                .findFirst()
                .orElseThrow(() -> new FormatException("the NAT must be open, cone, symmetric, no-udp or unknown"));
    }

    public String label() {
        return Labels.of(this);
    }

    /** Whether two agents at different sites may be able to open a link. It does not matter which of them dials. */
    public boolean reaches(Nat other) {
        return this == OPEN || other == OPEN || this == UNKNOWN || other == UNKNOWN || (this == CONE && other == CONE);
    }

    /** Whether the agent can reach only those that are {@link #OPEN}. */
    public boolean needsOpenPeers() {
        return this == SYMMETRIC || this == NO_UDP;
    }
}
