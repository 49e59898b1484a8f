package dev.headwater.swarm.engine;

import java.util.BitSet;

/** The pieces that have been asked of somebody, and have not yet come. */
final class Claims {
    /** Written by PeerDownloads. */
    final BitSet withPeers = new BitSet();
    /** Written by OriginDownloads. */
    final BitSet withOrigin = new BitSet();

    final Downlink downlink = new Downlink();

    private final BitSet unclaimed = new BitSet();
    private long lapses;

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
