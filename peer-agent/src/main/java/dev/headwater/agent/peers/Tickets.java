package dev.headwater.agent.peers;

import dev.headwater.swarm.origin.Ticket;
import dev.headwater.swarm.tracker.PeerId;

/** What a link needs to prove this peer's right to a private title, and to judge a neighbour's. */
public interface Tickets {
    /** The latest. */
    Ticket own();

    /** By the origin's clock; 0 or less once it has expired. */
    long millisLeftOf(Ticket ticket);

    /** This peer's own, for one neighbour alone. */
    Ticket.Shown showTo(PeerId neighbour, boolean dialled);

    /** Whether the origin signed it for this holder, and the holder for this peer. */
    boolean isGenuine(Ticket.Shown shown, PeerId holder, boolean holderDialled);
}
