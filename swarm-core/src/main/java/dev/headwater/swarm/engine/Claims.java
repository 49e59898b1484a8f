package dev.headwater.swarm.engine;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/** The pieces that have been asked of somebody, and have not yet come. */
final class Claims {
    /** Written by PeerDownloads. */
    final BitSet withPeers = new BitSet();
    /** Written by OriginDownloads. */
    final BitSet withOrigin = new BitSet();

    final Downlink downlink = new Downlink();

    private final BitSet unclaimed = new BitSet();
    private final Map<Integer, Long> askedAt = new HashMap<>();
    private long lapses;

    void onAskedOfPeer(long now, int piece) {
        withPeers.set(piece);
        askedAt.put(piece, now);
    }

    void onReleasedByPeer(int piece) {
        withPeers.clear(piece);
        askedAt.remove(piece);
    }

    /** The piece must be with a peer. */
    long askedOfPeerAt(int piece) {
        return askedAt.getOrDefault(piece, 0L);
    }

    boolean contains(int piece) {
        return withPeers.get(piece) || withOrigin.get(piece);
    }

    int count() {
        return withPeers.cardinality() + withOrigin.cardinality();
    }

    /** A claim has ended without its piece, which can so be asked of others again. */
    void onLapse() {
        lapses++;
    }

    long lapses() {
        return lapses;
    }

    /** The wanted pieces that nobody has been asked for. The caller may change the set; the next call overwrites it. */
    BitSet unclaimedOf(Wants wants) {
        return unclaimedOf(wants, wants.pieces());
    }

    BitSet unclaimedOf(Wants wants, BitSet more) {
        unclaimed.clear();
        unclaimed.or(wants.pieces());
        unclaimed.or(more);
        unclaimed.andNot(withPeers);
        unclaimed.andNot(withOrigin);
        return unclaimed;
    }
}
