package dev.headwater.agent;

/**
 * How an agent links to other peers.
 *
 * @param allowsPlain whether it trades with stock clients and older agents, which cannot encrypt
 */
public record LinkSettings(Forwarding forwarding, boolean allowsPlain) {
    public static final LinkSettings DEFAULTS = new LinkSettings(Forwarding.NONE, true);

    /** How connections from the internet get through the agent's router. */
    public enum Forwarding {
        /** They do not, unless the agent finds that it has a public address. It punches holes instead. */
        NONE,
        /** The agent asks the router to forward its port, by PCP, NAT-PMP or UPnP. */
        MAPPED,
        /** Somebody has set the router to forward the peer port, for TCP and UDP, under the same number. */
        BY_HAND
    }
}
