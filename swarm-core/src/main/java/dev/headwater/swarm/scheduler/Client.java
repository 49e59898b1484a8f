package dev.headwater.swarm.scheduler;

import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.tracker.PeerId;

/** What the origin knows of one peer. Each group of fields is written by one part of the scheduler alone. */
final class Client {
    final PeerId id;
    final Audience audience;
    /** The lower, the older. */
    final long arrival;

    // Written by Clients.
    PeerState state;
    long heardAt;

    // Written by OriginScheduler.
    double slotRate;
    long bytesGranted;

    // Written by Slots.
    int transfers;

    Client(PeerState state, Audience audience, long arrival) {
        this.id = state.id();
        this.audience = audience;
        this.arrival = arrival;
        this.state = state;
    }
}
