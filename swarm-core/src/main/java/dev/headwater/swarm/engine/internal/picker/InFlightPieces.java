package dev.headwater.swarm.engine.internal.picker;

import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/**
 * The pieces that have been requested from a neighbour or from the origin, and have not yet arrived. Both kinds of
 * download record their requests here, so that no piece is requested twice by accident.
 */
public final class InFlightPieces {
    private final BitSet fromPeers = new BitSet();
    private final BitSet fromOrigin = new BitSet();
    private final Map<Integer, Long> requestedFromPeerAt = new HashMap<>();
    private final BitSet unrequested = new BitSet();
    private long abandonedCount;

    public void onRequestedFromPeer(long now, int piece) {
        fromPeers.set(piece);
        requestedFromPeerAt.put(piece, now);
    }

    public void onPeerRequestEnded(int piece) {
        fromPeers.clear(piece);
        requestedFromPeerAt.remove(piece);
    }

    public void onRequestedFromOrigin(int piece) {
        fromOrigin.set(piece);
    }

    public void onOriginRequestEnded(int piece) {
        fromOrigin.clear(piece);
    }

    /** A request has ended without its piece, so other neighbours may be worth asking again. */
    public void onAbandoned() {
        abandonedCount++;
    }

    /**
     * Goes up at every {@link #onAbandoned}, so that a part can tell whether any request has failed since it looked.
     */
    public long abandonedCount() {
        return abandonedCount;
    }

    /** The pieces requested from neighbours. The caller must not change the set. */
    public BitSet fromPeers() {
        return fromPeers;
    }

    /** The pieces requested from the origin. The caller must not change the set. */
    public BitSet fromOrigin() {
        return fromOrigin;
    }

    /** When the piece, which must be among {@link #fromPeers()}, was requested. */
    public long requestedFromPeerAt(int piece) {
        return requestedFromPeerAt.getOrDefault(piece, 0L);
    }

    public boolean contains(int piece) {
        return fromPeers.get(piece) || fromOrigin.get(piece);
    }

    public int count() {
        return fromPeers.cardinality() + fromOrigin.cardinality();
    }

    /** The wanted pieces that are not in flight. The caller may change the set, and the next call overwrites it. */
    public BitSet unrequestedOf(WantedPieces wanted) {
        return unrequestedOf(wanted, wanted.pieces());
    }

    /** The same for the wanted pieces and some more. */
    public BitSet unrequestedOf(WantedPieces wanted, BitSet more) {
        unrequested.clear();
        unrequested.or(wanted.pieces());
        unrequested.or(more);
        unrequested.andNot(fromPeers);
        unrequested.andNot(fromOrigin);
        return unrequested;
    }
}
