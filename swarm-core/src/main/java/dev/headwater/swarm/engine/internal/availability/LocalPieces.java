package dev.headwater.swarm.engine.internal.availability;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.peers.Neighbour;
import dev.headwater.swarm.engine.internal.peers.Neighbours;
import dev.headwater.swarm.message.PeerMessage;
import java.util.BitSet;

/**
 * The pieces that this peer holds, and what it tells its neighbours about them. A peer that uploads nothing advertises
 * nothing, because its neighbours would otherwise count on pieces that they cannot get.
 */
public final class LocalPieces {
    private final BitSet held = new BitSet();
    private final boolean uploads;
    private final Neighbours neighbours;
    private final Outbox outbox;

    public LocalPieces(BitSet alreadyHeld, boolean uploads, Neighbours neighbours, Outbox outbox) {
        this.uploads = uploads;
        this.neighbours = neighbours;
        this.outbox = outbox;
        held.or(alreadyHeld);
    }

    public void add(int piece) {
        held.set(piece);
    }

    public void remove(int piece) {
        held.clear(piece);
    }

    public boolean holds(int piece) {
        return held.get(piece);
    }

    /** Whether this peer uploads its pieces at all. */
    public boolean isShared() {
        return uploads;
    }

    public int count() {
        return held.cardinality();
    }

    /** A live view of the pieces held. The caller must not change the set. */
    public BitSet held() {
        return held;
    }

    /** Tells all neighbours that this peer has gained or lost the piece. */
    public void advertiseChange(int piece) {
        if (uploads && neighbours.count() > 0) {
            outbox.add(new Command.SendToAll(
                    holds(piece) ? new PeerMessage.Have(piece) : new PeerMessage.DontHave(piece)));
        }
    }

    public void sendBitfield(Neighbour to) {
        outbox.send(to.link(), new PeerMessage.Holdings(advertised()));
    }

    /** A new set of the pieces that this peer offers to others. */
    BitSet advertised() {
        return uploads ? (BitSet) held.clone() : new BitSet();
    }
}
