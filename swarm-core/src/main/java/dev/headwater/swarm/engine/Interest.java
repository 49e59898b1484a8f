package dev.headwater.swarm.engine;

import dev.headwater.swarm.message.PeerMessage.Signal;
import java.util.BitSet;

/**
 * Keeps each neighbour told whether there is anything to ask of it. A piece that is coming from elsewhere does not
 * count, or the neighbour would keep a slot for us that we leave idle.
 */
final class Interest {
    private final Neighbours neighbours;
    private final Viewing viewing;
    private final Claims claims;
    private final Outbox outbox;
    private long reviewedChanges = -1;

    Interest(Neighbours neighbours, Viewing viewing, Claims claims, Outbox outbox) {
        this.neighbours = neighbours;
        this.viewing = viewing;
        this.claims = claims;
        this.outbox = outbox;
    }

    void onHave(Neighbour from, int piece) {
        if (!from.interestsUs && viewing.needs(piece) && !claims.contains(piece)) {
            from.declined = false;
            tell(from, true);
        }
    }

    /** Only the neighbours that hold the piece can have lost our interest by it. */
    void onHeld(int piece) {
        BitSet askable = askable();
        for (Neighbour neighbour : neighbours.all()) {
            if (neighbour.declined || (neighbour.interestsUs && neighbour.pieces.get(piece))) {
                neighbour.declined = false;
                review(neighbour, askable);
            }
        }
    }

    /** Frees the neighbour's slot for somebody who can use it now. */
    void decline(Neighbour neighbour) {
        neighbour.declined = askable().intersects(neighbour.pieces);
        neighbour.declinedAtLapse = claims.lapses();
        tell(neighbour, false);
    }

    void review(Neighbour neighbour) {
        review(neighbour, askable());
    }

    void plan() {
        long changes = viewing.changes() + claims.lapses();
        if (reviewedChanges != changes) {
            reviewedChanges = changes;
            BitSet askable = askable();
            for (Neighbour neighbour : neighbours.all()) {
                // Otherwise it is the next piece that ends a refusal. Ending them at every lapse only stirs up the
                // slots.
                neighbour.declined &= neighbour.declinedAtLapse == claims.lapses() || claims.count() > 0;
                review(neighbour, askable);
            }
        }
    }

    private BitSet askable() {
        return claims.unclaimedOf(viewing.wants(), viewing.awaited());
    }

    private void review(Neighbour neighbour, BitSet askable) {
        tell(
                neighbour,
                !neighbour.requested.isEmpty() || (!neighbour.declined && askable.intersects(neighbour.pieces)));
    }

    private void tell(Neighbour neighbour, boolean interestsUs) {
        if (neighbour.interestsUs != interestsUs) {
            neighbour.interestsUs = interestsUs;
            outbox.send(neighbour, interestsUs ? Signal.INTERESTED : Signal.NOT_INTERESTED);
        }
    }
}
