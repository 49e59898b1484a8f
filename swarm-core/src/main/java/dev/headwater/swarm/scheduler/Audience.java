package dev.headwater.swarm.scheduler;

import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.Standing;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/** One title's clients, summed up from what each last said of itself. */
final class Audience {
    private final ScheduledTitle title;
    private final double flashCrowdThreshold;
    private final Map<Integer, Integer> sending = new HashMap<>();
    /** By track. Written by ActiveSeeding. */
    final Map<Integer, ActiveSeeding.Round> rounds = new HashMap<>();

    private int[] lackers = new int[0];
    private int size;
    private int behind;
    private int newcomers;

    Audience(ScheduledTitle title, double flashCrowdThreshold) {
        this.title = title;
        this.flashCrowdThreshold = flashCrowdThreshold;
    }

    void onJoined(PeerState state) {
        count(state, 1);
        countLacking(state.candidates(), 1);
    }

    void onLeft(PeerState state) {
        count(state, -1);
        countLacking(state.candidates(), -1);
    }

    /** From one request to the next only a few candidates change, so only those are touched. */
    void onChanged(PeerState before, PeerState after) {
        count(before, -1);
        count(after, 1);
        countLacking(without(before.candidates(), after.candidates()), -1);
        countLacking(without(after.candidates(), before.candidates()), 1);
    }

    void onSending(int piece, int change) {
        sending.merge(piece, change, (before, more) -> before + more == 0 ? null : before + more);
    }

    ScheduledTitle title() {
        return title;
    }

    int size() {
        return size;
    }

    /** Those that hold no piece yet. */
    int newcomers() {
        return newcomers;
    }

    /** D'Acunto et al., V-A: too many hold less than half of the title. */
    boolean isFlashCrowd() {
        return behind > flashCrowdThreshold * size;
    }

    /** How many have the piece among their candidates. */
    int lackersOf(int piece) {
        return piece < lackers.length ? lackers[piece] : 0;
    }

    boolean isBeingSent(int piece) {
        return sending.containsKey(piece);
    }

    private void count(PeerState state, int change) {
        size += change;
        behind += state.holdsHalf() ? 0 : change;
        newcomers += state.standing() == Standing.EMPTY ? change : 0;
    }

    private void countLacking(BitSet pieces, int change) {
        if (lackers.length == 0 && !pieces.isEmpty()) {
            lackers = new int[title.times().pieceCount()];
        }
        for (int piece = pieces.nextSetBit(0);
                piece >= 0 && piece < lackers.length;
                piece = pieces.nextSetBit(piece + 1)) {
            lackers[piece] += change;
        }
    }

    private static BitSet without(BitSet pieces, BitSet others) {
        BitSet rest = (BitSet) pieces.clone();
        rest.andNot(others);
        return rest;
    }
}
