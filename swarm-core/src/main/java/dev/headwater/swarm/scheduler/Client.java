package dev.headwater.swarm.scheduler;

import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import java.util.BitSet;

/** What the origin knows of one peer. Each group of fields is written by one part of the scheduler alone. */
final class Client {
    final PeerId id;
    final Audience audience;
    /** The lower, the older. */
    final long arrival;

    // Written by Clients.
    long heardAt;
    // These five are of its latest request.
    PeerState state;
    PeerAddress address;
    Reason reason;
    int asked;
    long dueAt;

    // Written by OriginScheduler.
    double slotRate;
    long bytesGranted;

    // Written by Ledger.
    int referredFor = Ledger.NONE;
    /** What it listed when a referral had failed. The holders of these have probably gone as well. */
    BitSet doubted = new BitSet(0);

    // Written by Slots.
    int transfers;

    Client(Ask ask, Audience audience, long arrival) {
        this.id = ask.peer().id();
        this.audience = audience;
        this.arrival = arrival;
        this.state = ask.peer();
        this.address = new PeerAddress(ask.ip(), state.port());
        this.reason = ask.reason();
    }

    void onAsk(long now, Ask ask) {
        state = ask.peer();
        address = new PeerAddress(ask.ip(), state.port());
        reason = ask.reason();
        asked = ask.piece();
        if (referredFor != Ledger.NONE && reason == Reason.MISSING) {
            BitSet listed = (BitSet) state.candidates().clone();
            listed.set(asked);
            doubted = listed.get(referredFor) ? listed : doubted;
            referredFor = Ledger.NONE;
        }
        dueAt = now + Math.max(0, Math.min(ask.timeLeftMillis(), Integer.MAX_VALUE));
    }
}
