package dev.headwater.agent.peers;

import dev.headwater.swarm.origin.Ticket;
import dev.headwater.swarm.tracker.PeerId;

/** What a link needs to prove this peer's right to a private title, and to judge a neighbour's. */
public interface Tickets {
    /** The latest. */
    Ticket own();

    /** By the origin's clock; 0 or less once it has expired. */
    long millisLeftOf(Ticket ticket);

    boolean isGenuine(Ticket ticket, PeerId holder);
}
