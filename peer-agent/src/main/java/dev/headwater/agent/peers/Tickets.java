package dev.headwater.agent.peers;

import dev.headwater.swarm.origin.Ticket;
import dev.headwater.swarm.tracker.PeerId;

/** What a link needs to prove this peer's right to a private title, and to judge a neighbour's. */
public interface Tickets {
    /** This peer's ticket: the one that expires last. */
    Ticket own();

    /** By the origin's clock; 0 or less once it has expired. */
    long millisLeftOf(Ticket ticket);

    /** This peer's ticket, with a proof of ownership that is valid for that neighbour alone. */
    Ticket.Shown showTo(PeerId neighbour, boolean dialled);

    /** Whether the origin signed the ticket for that holder, and the holder signed the proof for this peer. */
    boolean isGenuine(Ticket.Shown shown, PeerId holder, boolean holderDialled);
}
