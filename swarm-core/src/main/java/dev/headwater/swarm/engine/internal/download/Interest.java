package dev.headwater.swarm.engine.internal.download;

import dev.headwater.swarm.engine.internal.availability.Availability;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.peers.Neighbour;
import dev.headwater.swarm.engine.internal.peers.Neighbours;
import dev.headwater.swarm.engine.internal.peers.PerNeighbour;
import dev.headwater.swarm.engine.internal.picker.InFlightPieces;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.message.PeerMessage.Signal;
import java.util.BitSet;
import java.util.function.Predicate;

/**
 * Sends INTERESTED and NOT_INTERESTED, so that each neighbour knows whether this peer has anything to request from it.
 * A piece that is already in flight from elsewhere does not count, because the neighbour would then hold an upload slot
 * that this peer leaves idle.
 */
final class Interest {
    private final Neighbours neighbours;
    private final PerNeighbour<State> states;
    private final Predicate<Neighbour> hasOutstandingRequests;
    private final Availability availability;
    private final PlaybackDemand demand;
    private final InFlightPieces inFlight;
    private final Outbox outbox;
    private long reviewedChanges = -1;

    /** This peer's interest in one neighbour. */
    private static final class State {
        private boolean interested;
        /** The neighbour offered a slot that this peer could not use, so no interest is shown until a download ends. */
        private boolean declined;

        private long abandonedCountWhenDeclined;
    }

    Interest(
            Neighbours neighbours,
            Availability availability,
            PlaybackDemand demand,
            InFlightPieces inFlight,
            Predicate<Neighbour> hasOutstandingRequests,
            Outbox outbox) {
        this.neighbours = neighbours;
        this.states = neighbours.attach(State::new);
        this.hasOutstandingRequests = hasOutstandingRequests;
        this.availability = availability;
        this.demand = demand;
        this.inFlight = inFlight;
        this.outbox = outbox;
    }

    boolean isInterestedIn(Neighbour neighbour) {
        return states.of(neighbour).interested;
    }

    /** The neighbour has announced a piece that is needed and not in flight. */
    void onHasNeededPiece(Neighbour from) {
        State state = states.of(from);
        if (!state.interested) {
            state.declined = false;
            tell(from, true);
        }
    }

    /**
     * A piece has arrived. That can end the interest in the neighbours that hold it, and it makes room for those whose
     * slots were declined.
     */
    void onHeld(int piece) {
        BitSet requestable = requestable();
        for (Neighbour neighbour : neighbours.all()) {
            State state = states.of(neighbour);
            if (state.declined
                    || (state.interested && availability.piecesOf(neighbour).get(piece))) {
                state.declined = false;
                review(neighbour, requestable);
            }
        }
    }

    /**
     * Withdraws interest even if the neighbour has useful pieces, so that it gives its slot to a peer that can use it
     * now.
     */
    void decline(Neighbour neighbour) {
        State state = states.of(neighbour);
        state.declined = requestable().intersects(availability.piecesOf(neighbour));
        state.abandonedCountWhenDeclined = inFlight.abandonedCount();
        tell(neighbour, false);
    }

    void review(Neighbour neighbour) {
        review(neighbour, requestable());
    }

    /** Reviews every neighbour, if the needed pieces have changed or a request has failed since the last time. */
    void plan() {
        long changes = demand.changes() + inFlight.abandonedCount();
        if (reviewedChanges != changes) {
            reviewedChanges = changes;
            BitSet requestable = requestable();
            for (Neighbour neighbour : neighbours.all()) {
                // A declined neighbour is normally reconsidered when the next piece arrives. A failed request does that
                // only if nothing is left in flight, because declaring interest again after every failure makes peers
                // choke and unchoke for nothing.
                State state = states.of(neighbour);
                state.declined &= state.abandonedCountWhenDeclined == inFlight.abandonedCount() || inFlight.count() > 0;
                review(neighbour, requestable);
            }
        }
    }

    private BitSet requestable() {
        return inFlight.unrequestedOf(demand.wanted(), demand.awaited());
    }

    private void review(Neighbour neighbour, BitSet requestable) {
        tell(
                neighbour,
                hasOutstandingRequests.test(neighbour)
                        || (!states.of(neighbour).declined
                                && requestable.intersects(availability.piecesOf(neighbour))));
    }

    private void tell(Neighbour neighbour, boolean interested) {
        State state = states.of(neighbour);
        if (state.interested != interested) {
            state.interested = interested;
            outbox.send(neighbour.link(), interested ? Signal.INTERESTED : Signal.NOT_INTERESTED);
        }
    }
}
