package dev.headwater.swarm.scheduler.internal.audience;

import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.Standing;
import java.util.BitSet;

/** Totals over the clients of one audience, from what each of them last reported. It lasts while it has a client. */
public final class Audience {
    private final AudienceKey key;
    private final double flashCrowdThreshold;

    private int[] peersLackingByPiece = new int[0];
    private int size;
    private int holdingUnderHalf;
    private int newcomers;

    public Audience(AudienceKey key, double flashCrowdThreshold) {
        this.key = key;
        this.flashCrowdThreshold = flashCrowdThreshold;
    }

    public void onJoined(PeerState state) {
        count(state, 1);
        countLacking(state.candidates(), 1);
    }

    public void onLeft(PeerState state) {
        count(state, -1);
        countLacking(state.candidates(), -1);
    }

    /** Only a few candidates change from one request to the next, so only their counts are updated. */
    public void onChanged(PeerState before, PeerState after) {
        count(before, -1);
        count(after, 1);
        countLacking(without(before.candidates(), after.candidates()), -1);
        countLacking(without(after.candidates(), before.candidates()), 1);
    }

    public AudienceKey key() {
        return key;
    }

    public TitleRates title() {
        return key.title();
    }

    public int size() {
        return size;
    }

    /** How many clients hold no piece yet. */
    public int newcomers() {
        return newcomers;
    }

    /** Whether too large a share of the clients hold less than half of the title (D'Acunto et al., V-A). */
    public boolean isFlashCrowd() {
        return holdingUnderHalf > flashCrowdThreshold * size;
    }

    /** How many clients have listed the piece among their candidates. */
    public int peersLacking(int piece) {
        return piece < peersLackingByPiece.length ? peersLackingByPiece[piece] : 0;
    }

    private void count(PeerState state, int change) {
        size += change;
        holdingUnderHalf += state.holdsHalf() ? 0 : change;
        newcomers += state.standing() == Standing.EMPTY ? change : 0;
    }

    private void countLacking(BitSet pieces, int change) {
        if (peersLackingByPiece.length == 0 && !pieces.isEmpty()) {
            peersLackingByPiece = new int[title().times().pieceCount()];
        }
        for (int piece = pieces.nextSetBit(0);
                piece >= 0 && piece < peersLackingByPiece.length;
                piece = pieces.nextSetBit(piece + 1)) {
            peersLackingByPiece[piece] += change;
        }
    }

    private static BitSet without(BitSet pieces, BitSet others) {
        BitSet rest = (BitSet) pieces.clone();
        rest.andNot(others);
        return rest;
    }
}
